// LockLint's names: `v.m`, `Tag::m.n`, in lists separated by spaces, with braces that expand as in a shell.
import type { Subject } from "../../ir/clauses.js";
import type { Position } from "../../ir/place.js";
import { MAX_ANNOTATION_DEPTH, MAX_NOTE_NAMES } from "./limits.js";
import { isIdentifier, Malformed, type Site, type Span } from "./site.js";

function lintName(spelled: string, at: Position): Subject {
  const [first, ...rest] = spelled.split("::");
  if (rest.length === 0) return { kind: "lint-name", at, members: first.split(".") };
  const members = rest.pop()!.split(".");
  return { kind: "lint-name", at, tag: [first, ...rest].join("::"), members };
}

export function parseLintNames(site: Site, span: Span): Subject[] {
  const { text } = site.tokens;
  let index = span.from;

  const peek = (): string => (index < span.to ? text[index] : "");

  function limited(count: number): void {
    if (count > MAX_NOTE_NAMES) throw new Malformed(`lists more than ${MAX_NOTE_NAMES} names`);
  }

  function list(depth: number): string[] {
    if (depth > MAX_ANNOTATION_DEPTH) throw new Malformed(`nests more than ${MAX_ANNOTATION_DEPTH} braces`);
    const found: string[] = [];
    while (peek() !== "" && peek() !== "}") {
      // Commas are not in the grammar, but real notes have them.
      if (peek() === ",") index++;
      else limited(found.push(...item(depth)));
    }
    if (found.length === 0) throw new Malformed("has an empty list of names");
    return found;
  }

  function item(depth: number): string[] {
    let spelled = part(depth);
    for (let joint = separator(); joint; joint = separator()) {
      const endings = part(depth);
      limited(spelled.length * endings.length);
      spelled = spelled.flatMap((start) => endings.map((ending) => start + joint + ending));
    }
    return spelled;
  }

  /** C has no `::` token, so it may come as two. */
  function separator(): string | undefined {
    const token = peek();
    if (token === ":" && text[index + 1] === ":") index++;
    else if (token !== "." && token !== "::") return undefined;
    index++;
    return token === "." ? "." : "::";
  }

  function part(depth: number): string[] {
    const token = peek();
    index++;
    if (isIdentifier(token)) return [token];
    if (token !== "{") throw new Malformed("takes names such as 'variable.member' or 'tag::member', not expressions");
    const inner = list(depth + 1);
    index++;
    return inner;
  }

  return list(0).map((spelled) => lintName(spelled, site.at));
}
