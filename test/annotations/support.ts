import { position } from "../../src/ir/place.js";
import { liftAnnotations } from "../../src/syntax/annotations/index.js";

const TOKEN = /"(?:\\.|[^"])*"|\w+|\.\.\.|->|::|&&|\|\||[=!<>]=|\S/g;

/** The tokens of one file, with no preprocessing. */
export function tokensOf(source) {
  const found = source
    .split("\n")
    .flatMap((line, row) => [...line.matchAll(TOKEN)].map((match) => [match[0], position(row + 1, match.index + 1)]));
  return { text: found.map(([text]) => text), at: found.map(([, at]) => at), files: [{ from: 0, file: "a.c" }] };
}

function show(value) {
  if (Array.isArray(value)) return `[${value.map(show).join(" ")}]`;
  switch (value?.kind) {
    case "name":
      return value.name;
    case "number":
      return String(value.value);
    case "opaque":
      return "?";
    case "lint-name":
      return `${value.tag ? `${value.tag}::` : ":"}${value.members.join(".")}`;
    case "member":
      return `${show(value.object)}${value.arrow ? "->" : "."}${value.name}`;
    case "index":
      return `${show(value.object)}[${show(value.index)}]`;
    case "call":
      return `${show(value.callee)}(${value.args.map(show)})`;
    case "unary":
      return `${value.op}${show(value.operand)}`;
    case "binary":
      return `(${show(value.left)}${value.op}${show(value.right)})`;
    case "conditional":
      return `(${show(value.test)}?${show(value.then)}:${show(value.otherwise)})`;
    case "cast":
      return `(${value.type.name}${"*".repeat(value.type.pointers)})${show(value.operand)}`;
    default:
      return String(value);
  }
}

function showClause(clause) {
  const fields = Object.keys(clause).filter((key) => !["kind", "at", "dialect", "spelling"].includes(key));
  return [clause.kind, ...fields.sort().map((key) => `${key}=${show(clause[key])}`)].join(" ");
}

export function lift(source) {
  return liftAnnotations(tokensOf(source));
}

/** Each clause, as its kind and its fields in alphabetical order. */
export function clauses(source) {
  return lift(source).annotations.flatMap((lifted) => lifted.clauses.map(showClause));
}

/** The remaining tokens, with `<leading>`, `<trailing>` or `<alone>` where clauses stood. */
export function remaining(source) {
  const { tokens, annotations } = lift(source);
  const text = [...tokens.text];
  for (const { before, placement } of annotations.toReversed()) text.splice(before, 0, `<${placement}>`);
  return text.join(" ");
}
