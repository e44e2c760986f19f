import assert from "node:assert/strict";
import type { Declaration, Expr, Stmt, TypeName } from "../../src/ir/ast.js";
import type { Clause } from "../../src/ir/clauses.js";
import type { Language } from "../../src/ir/unit.js";
import { parseFragment } from "../../src/syntax/index.js";
import { fragmentOf } from "./tokenize.js";

// Trees are compared as one-line outlines, in which every operator has its parentheses and types follow names.

const list = <T>(items: T[], show: (item: T) => string, separator = ", ") => items.map(show).join(separator);
const optional = <T>(item: T | undefined, show: (item: T) => string) => (item === undefined ? "" : show(item));
const typeArgs = (args?: TypeName[]) => optional(args, (types) => `<${list(types, type)}>`);
const clauses = (found?: Clause[]) => list(found ?? [], (clause) => ` @${clause.kind}`, "");
const flags = (node: object) =>
  Object.keys(node)
    .filter((key) => node[key] === true)
    .sort()
    .map((key) => `${key} `)
    .join("");

function type({ name, args, pointers, reference, array, of, ...rest }: TypeName): string {
  const base = of ? `typeof(${expr(of)})` : name || "?";
  return flags(rest) + base + typeArgs(args) + "*".repeat(pointers) + (reference ? "&" : "") + (array ? "[]" : "");
}

export function expr(node: Expr): string {
  switch (node.kind) {
    case "name":
      return node.name + typeArgs(node.typeArgs);
    case "number":
      return String(node.value);
    case "opaque":
      return "?";
    case "member":
      return expr(node.object) + (node.arrow ? "->" : ".") + node.name + typeArgs(node.typeArgs);
    case "index":
      return `${expr(node.object)}[${expr(node.index)}]`;
    case "call":
      return `${expr(node.callee)}(${list(node.args, expr)})`;
    case "unary":
    case "update":
      return `(${node.op}${expr(node.operand)})`;
    case "binary":
    case "assign":
      return `(${expr(node.left)} ${node.op} ${expr(node.right)})`;
    case "conditional":
      return `(${expr(node.test)} ? ${optional(node.then, expr)} : ${expr(node.otherwise)})`;
    case "cast":
      return `(${expr(node.operand)} as ${type(node.type)})`;
    case "construct":
      return type(node.type) + expr(node.init);
    case "list":
      return `{${list(node.items, ({ field, value }) => optional(field, (name) => `${name}: `) + expr(value))}}`;
    case "new":
      return `new ${type(node.type)}(${list(node.args, expr)})${optional(node.placement, (at) => ` at ${expr(at)}`)}`;
    case "delete":
    case "throw":
    case "suspend":
      return `${node.kind}(${optional(node.operand, expr)})`;
    case "statements":
      return `(${statement(node.body)})`;
    case "lambda": {
      const captures = node.captures.map(
        ({ name, byReference, init }) => (byReference ? "&" : "") + name + optional(init, (e) => ` = ${expr(e)}`),
      );
      const head = `[${[node.captureDefault ?? [], captures].flat().join(", ")}](${list(node.params, declaration)})`;
      return `${head}${optional(node.result, (t) => `: ${type(t)}`)}${clauses(node.clauses)} ${statement(node.body)}`;
    }
  }
}

function statement(node: Stmt): string {
  const spaced = <T>(item: T | undefined, show: (item: T) => string, word = "") =>
    optional(item, (value) => ` ${word}${show(value)}`);
  switch (node.kind) {
    case "block":
      return `{${list(node.body, statement, "; ")}}`;
    case "expr":
      return expr(node.expr);
    case "declare":
      return `let ${list(node.declarations, declaration)}`;
    case "if":
      return `if ${expr(node.test)} ${statement(node.then)}${spaced(node.otherwise, statement, "else ")}`;
    case "loop": {
      const head = [optional(node.init, statement), optional(node.test, expr), optional(node.step, expr)].join("; ");
      return `${node.testLast ? "do" : "loop"} [${head}] ${statement(node.body)}`;
    }
    case "each":
      return `each ${declaration(node.variable)} in ${expr(node.range)} ${statement(node.body)}`;
    case "switch":
      return `switch ${expr(node.test)} ${statement(node.body)}`;
    case "case":
      return node.value ? `case ${expr(node.value)}${node.isRange ? "..." : ""}` : "default";
    case "label":
      return `${node.name}:`;
    case "goto":
      return `goto ${node.label ?? "?"}`;
    case "return":
      return `return${spaced(node.value, expr)}`;
    case "try": {
      const handlers = node.handlers.map((h) => ` catch${spaced(h.variable, declaration)} ${statement(h.body)}`);
      return `try ${statement(node.body)}${handlers.join("")}${spaced(node.finally, statement, "finally ")}`;
    }
    case "annotation":
      return clauses(node.clauses).trim();
    case "openmp":
      return `omp ${node.words.join("")}${spaced(node.body, statement)}`;
    default:
      return node.kind;
  }
}

function declaration(node: Declaration): string {
  const parameters = "templateParams" in node ? `<${node.templateParams!.join(", ")}>` : "";
  const name = flags(node) + node.name + parameters;
  const members = (all: Declaration[]) => `{${list(all, declaration, "; ")}}`;
  switch (node.kind) {
    case "variable": {
      const bindings = optional(node.bindings, (names) => `[${names.join(", ")}]`);
      const cleanup = optional(node.cleanup, (callee) => ` cleanup ${callee}`);
      const value = optional(node.init, (e) => ` = ${expr(e)}`) + optional(node.args, (all) => `(${list(all, expr)})`);
      return `${name}${bindings}: ${type(node.type)}${clauses(node.clauses)}${cleanup}${value}`;
    }
    case "function": {
      const initializers = list(node.initializers ?? [], (each) => ` ${each.name}(${list(each.args, expr)})`, "");
      const head = `${optional(node.access, (access) => `${access} `)}${name}(${list(node.params, declaration)})`;
      const body = optional(node.body, (block) => ` ${statement(block)}`);
      return `${head}: ${type(node.result)}${clauses(node.clauses)}${initializers}${body}`;
    }
    case "record": {
      const bases = list(node.bases, (base) => ` is ${type(base)}`, "");
      return `record ${name}${bases}${clauses(node.clauses)} ${members(node.members)}`;
    }
    case "alias":
      return `alias ${name} = ${type(node.type)}${clauses(node.clauses)}`;
    case "enum":
      return `enum ${name} {${list(node.values, (each) => each.name + optional(each.value, (e) => ` = ${expr(e)}`))}}`;
    case "namespace":
      return `namespace ${name} ${members(node.members)}`;
    case "using-namespace":
      return `using ${name}`;
    case "annotation":
      return clauses(node.clauses).trim();
  }
}

export const parse = (source: string, language: Language = "c++") => parseFragment(fragmentOf(source, language));

export const outline = (declarations: Declaration[]) => list(declarations, declaration, "; ");

/** Checks pairs of source text and outline. No source may give a notice. */
export function checkFile(language: Language, pairs: [string, string][]) {
  for (const [source, expected] of pairs) {
    const { declarations, notices } = parse(source, language);
    assert.deepEqual(notices, [], source);
    assert.equal(outline(declarations), expected, source);
  }
}

/** As `checkFile`, for statements. */
export function checkBody(language: Language, pairs: [string, string][]) {
  checkFile(
    language,
    pairs.map(([source, expected]) => [`void f() { ${source} }`, `f(): void {${expected}}`]),
  );
}
