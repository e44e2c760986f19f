import type { Clause, ClauseBody, Dialect } from "../../ir/clauses.js";
import type { Position } from "../../ir/place.js";
import type { Tokens } from "../../ir/tokens.js";

/** The tokens from `from` up to, and without, `to`. */
export interface Span {
  from: number;
  to: number;
}

/** A name in the token stream with the argument list that follows it, if one does. */
export interface Site {
  tokens: Tokens;
  name: string;
  at: Position;
  /** The name's index. */
  start: number;
  /** The index after the name and its arguments. */
  end: number;
  args: Span[];
}

/** Thrown by a reader. It is no `Error`, whose stack would cost more than all the reading. */
export class Malformed {
  /** The message completes a sentence that starts with the annotation's name. */
  constructor(readonly message: string) {}
}

export function isIdentifier(token: string | undefined): token is string {
  return token !== undefined && /^[\p{L}_$][^"']*$/u.test(token);
}

export function isString(token: string | undefined): token is string {
  return token !== undefined && token.endsWith('"');
}

export function opens(token: string): boolean {
  return token === "(" || token === "[" || token === "{";
}

export function closes(token: string): boolean {
  return token === ")" || token === "]" || token === "}";
}

/** Past this distance all brackets are paired at once, so that many unclosed ones do not cost quadratic time. */
const SHORT_SEARCH = 200;
const pairings = new WeakMap<string[], Int32Array>();

/** The index of the bracket that closes the one at `open`, or -1. */
export function closing(text: string[], open: number): number {
  let depth = 0;
  for (let index = open; index < Math.min(text.length, open + SHORT_SEARCH); index++) {
    if (opens(text[index])) depth++;
    else if (closes(text[index]) && --depth === 0) return index;
  }
  if (!pairings.has(text)) pairings.set(text, pairAll(text));
  return pairings.get(text)![open] ?? -1;
}

function pairAll(text: string[]): Int32Array {
  const closers = new Int32Array(text.length).fill(-1);
  const open: number[] = [];
  text.forEach((token, index) => {
    if (opens(token)) open.push(index);
    else if (closes(token) && open.length > 0) closers[open.pop()!] = index;
  });
  return closers;
}

/** The parts between separators that stand outside brackets. An empty span has none. */
export function split(text: string[], { from, to }: Span, separator = ","): Span[] {
  if (from >= to) return [];
  const parts: Span[] = [];
  let depth = 0;
  let start = from;
  for (let index = from; index < to; index++) {
    const token = text[index];
    if (opens(token)) depth++;
    else if (closes(token)) depth--;
    else if (token === separator && depth === 0) {
      parts.push({ from: start, to: index });
      start = index + 1;
    }
  }
  parts.push({ from: start, to });
  return parts;
}

/** An argument list that is never closed counts as none. */
export function siteAt(tokens: Tokens, start: number): Site {
  const { text, at } = tokens;
  const close = text[start + 1] === "(" ? closing(text, start + 1) : -1;
  const args = close < 0 ? [] : split(text, { from: start + 2, to: close });
  return { tokens, name: text[start], at: at[start], start, end: close < 0 ? start + 1 : close + 1, args };
}

export function textOf(site: Site, span: Span): string {
  return site.tokens.text.slice(span.from, span.to).join("");
}

/** The arguments, which must be `count` in number and none empty. */
export function argumentsOf(site: Site, count: number): Span[] {
  if (site.args.length !== count || site.args.some(({ from, to }) => from === to)) {
    throw new Malformed(`takes ${["no arguments", "one argument", "two arguments"][count]}`);
  }
  return site.args;
}

/** What `read` gives, as clauses of the site, or one `bad` clause if it is malformed. */
export function clausesOf(site: Site, dialect: Dialect, read: () => ClauseBody[]): Clause[] {
  let bodies: ClauseBody[];
  try {
    bodies = read();
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    bodies = [{ kind: "bad", problem: error.message }];
  }
  // Clauses from a nested annotation keep their own place and name.
  return bodies.map((body) => ({ at: site.at, dialect, spelling: site.name, ...body }));
}
