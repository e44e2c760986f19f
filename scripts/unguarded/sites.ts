/** Finds, by text alone, the places where a function's locking can be taken out. */

/** Lines count from 0. */
export interface Removal {
  /** The guard's declaration, or the lock call and its unlock calls. */
  lines: number[];
  /** The braces of the enclosing function. */
  first: number;
  last: number;
}

const GUARD =
  /^\s+(?:const )?(?:\w*MutexLock|WriteLock|ReadLock|std::(?:lock_guard|scoped_lock|unique_lock|shared_lock)\b(?:<.*>)?) (\w+)[({].*[)}];\s*$/;
const LOCK = /^\s+([\w.>()-]*?)(?:wr|rd|Write|Read)?[Ll]ock\((.*)\);\s*$/;
const UNLOCK = /^\s+([\w.>()-]*?)(?:wr|rd|Write|Read)?[Uu]n[Ll]ock\((.*)\);\s*$/;
const COMMENT_OR_LITERAL = /\/\*[^]*?\*\/|\/\/.*|"(?:\\[^]|[^"\\\n])*"|'(?:\\.|[^'\\\n])'|^\s*#(?:\\\n|.)*/gm;
const FUNCTION_HEAD = /\)[\s\w]*$/;

/** For each function that locks, the removals that it allows. */
export function removalsByFunction(source: string): Removal[][] {
  const code = source.replace(COMMENT_OR_LITERAL, (text) => text.replace(/[^\n]/g, " "));
  const lines = code.split("\n");
  return functionSpans(code)
    .map(([first, last]) => {
      const removals: Removal[] = [];
      for (let line = first + 1; line < last; line++) {
        const removed = guardAt(lines, line, last) ?? pairAt(lines, line, last);
        if (removed) removals.push({ lines: removed, first, last });
      }
      return removals;
    })
    .filter((removals) => removals.length > 0);
}

/** The outermost braces that follow a parameter list. */
function functionSpans(code: string): [number, number][] {
  const spans: [number, number][] = [];
  let line = 0;
  let first = 0;
  let depth = 0;
  for (const { 0: token, index } of code.matchAll(/[{}\n]/g)) {
    if (token === "\n") line++;
    else if (token === "}") {
      if (depth > 0 && --depth === 0) spans.push([first, line]);
    } else if (depth > 0) depth++;
    else if (FUNCTION_HEAD.test(code.slice(Math.max(0, index - 80), index))) [first, depth] = [line, 1];
  }
  return spans;
}

/** A guard that is used again, as by a wait, cannot go: the code would not compile. */
function guardAt(lines: string[], line: number, last: number): number[] | undefined {
  const name = GUARD.exec(lines[line])?.[1];
  if (name === undefined) return undefined;
  const use = new RegExp(`(?<![\\w.>])${name}\\b`);
  return lines.slice(line + 1, last).some((text) => use.test(text) && !GUARD.test(text)) ? undefined : [line];
}

/** A lock call with every unlock up to the next lock call. Not one that takes back what the function let go. */
function pairAt(lines: string[], line: number, last: number): number[] | undefined {
  const lock = lockOf(lines[line]);
  if (lock === undefined) return undefined;
  const unlocks: number[] = [];
  for (let at = line + 1; at < last && lockOf(lines[at]) !== lock; at++) {
    if (UNLOCK.exec(lines[at])?.slice(1).join() === lock) unlocks.push(at);
  }
  const indent = (at: number): number => lines[at].search(/\S/);
  return unlocks.some((at) => indent(at) === indent(line)) ? [line, ...unlocks] : undefined;
}

/** The lock that a statement takes, as the text around the verb. */
function lockOf(text: string): string | undefined {
  const match = UNLOCK.test(text) ? null : LOCK.exec(text);
  return match && /[_.>]$/.test(match[1]) ? match.slice(1).join() : undefined;
}
