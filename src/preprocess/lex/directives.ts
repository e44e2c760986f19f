import type { Symbols } from "./symbols.js";
import { DIRECTIVE, HASH, STARTS_LINE } from "./vocabulary.js";

/** A line that starts with `#`. */
export interface Directive {
  /** The word after the `#`. */
  name: string;
  at: number;
  /** The tokens after the name. */
  from: number;
  to: number;
  /** In a conditional, the directive that ends this one's group. */
  next: Directive | undefined;
}

/** Puts a marker in place of each directive's `#`, and clears STARTS_LINE. The last token must have that flag. */
export function markDirectives(symbols: Symbols, tokens: Int32Array, at: Int32Array): Directive[] {
  const directives: Directive[] = [];
  for (let hash = nextDirective(tokens, 0); hash < tokens.length;) {
    const to = nextLine(tokens, hash + 1);
    const name = to > hash + 1 ? symbols.text(tokens[hash + 1] >> 2) : "";
    const index = directives.push({ name, at: at[hash], from: Math.min(hash + 2, to), to, next: undefined }) - 1;
    tokens[hash] = DIRECTIVE << 2;
    at[hash] = index;
    hash = nextDirective(tokens, to);
  }
  return linkConditionals(directives);
}

export function isDirectiveHash(token: number): boolean {
  return token >> 1 === ((HASH << 2) | STARTS_LINE) >> 1;
}

function nextDirective(tokens: Int32Array, from: number): number {
  let index = from;
  while (index < tokens.length && !isDirectiveHash(tokens[index])) tokens[index++] &= ~STARTS_LINE;
  return index;
}

function nextLine(tokens: Int32Array, from: number): number {
  let index = from;
  while (!(tokens[index] & STARTS_LINE)) index++;
  return index;
}

/** With these links, skipping a group is one jump and conditionals need no stack. */
function linkConditionals(directives: Directive[]): Directive[] {
  const open: Directive[] = [];
  for (const directive of directives) {
    switch (directive.name) {
      case "if":
      case "ifdef":
      case "ifndef":
        open.push(directive);
        break;
      case "elif":
      case "elifdef":
      case "elifndef":
      case "else":
      case "endif": {
        const previous = open.pop();
        if (!previous) directive.name = "";
        else previous.next = directive;
        if (previous && directive.name !== "endif") open.push(directive);
      }
    }
  }
  return directives;
}
