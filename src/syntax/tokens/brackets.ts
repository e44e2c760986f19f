import { columnOf } from "../../ir/place.js";
import { Code, isCloser, isOpener } from "./codes.js";
import type { Stream } from "./stream.js";

const OPENER_TO_CLOSER = Code.CloseParen - Code.OpenParen;

/** Pairs `()`, `[]` and `{}`. A bracket with no partner becomes a stray token, so every group that is left is whole. */
export function pairBrackets(stream: Stream): void {
  let strays = pair(stream, false);
  if (strays.some((i) => stream.code(i) === Code.OpenBrace)) strays = pair(stream, true);
  for (const i of strays) {
    stream.codes[i] = Code.Stray;
    stream.partners[i] = 0;
  }
}

/**
 * Returns the brackets left over. With `byLayout`, for a file that lacks a closing brace, a `}` in the first column
 * closes no indented line's `{`: that keeps the fault inside one function.
 */
function pair(stream: Stream, byLayout: boolean): number[] {
  const { codes, partners, length } = stream;
  const open: number[] = [];
  const strays: number[] = [];
  for (let i = 0; i < length; i++) {
    const code = codes[i];
    if (isOpener(code)) open.push(i);
    if (!isCloser(code)) continue;
    if (code === Code.CloseBrace) {
      const closesOutermost = byLayout && columnOf(stream.at(i)) === 1;
      while (open.length > 0) {
        const top = open[open.length - 1];
        if (codes[top] === Code.OpenBrace && !(closesOutermost && open.length > 1 && isIndented(stream, top))) break;
        strays.push(open.pop()!);
      }
    }
    if (open.length > 0 && codes[open[open.length - 1]] + OPENER_TO_CLOSER === code) partners[open.pop()!] = i;
    else strays.push(i);
  }
  return strays.concat(open);
}

/** Enough to reach the start of any line that a person wrote. */
const LINE_SEARCH = 200;

function isIndented(stream: Stream, brace: number): boolean {
  let first = brace;
  while (brace - first < LINE_SEARCH && !stream.startsLine(first)) first--;
  return columnOf(stream.at(first)) > 1 && stream.modifiers[first] === 0;
}

/** Pairs each `<` that could open template arguments. In an expression it may still prove to be a comparison. */
export function pairAngles(stream: Stream): void {
  const { codes, partners, length } = stream;
  const open: number[] = [];
  const outerFloors: number[] = [];
  // Candidates below the floor belong to enclosing brackets.
  let floor = 0;
  for (let i = 1; i < length; i++) {
    switch (codes[i] as Code) {
      case Code.OpenParen:
      case Code.OpenBracket:
      case Code.OpenBrace:
        outerFloors.push(floor);
        floor = open.length;
        break;
      case Code.CloseParen:
      case Code.CloseBracket:
      case Code.CloseBrace:
        while (open.length > floor) open.pop();
        floor = outerFloors.pop() ?? 0;
        break;
      case Code.Less:
        if (mayTakeArguments(stream, i - 1)) open.push(i);
        break;
      case Code.HalfShift:
        if (open.length - floor >= 2 && codes[i - 1] !== Code.Operator) partners[open.pop()!] = i;
        else i++;
        break;
      case Code.Greater:
        if (open.length > floor && codes[i - 1] !== Code.Operator) partners[open.pop()!] = i;
        break;
      case Code.Assign:
        // Only a template's parameters have defaults.
        while (open.length > floor && codes[open[open.length - 1] - 1] !== Code.Template) open.pop();
        break;
      case Code.Semicolon:
        while (open.length > floor) open.pop();
        break;
    }
  }
}

function mayTakeArguments(stream: Stream, i: number): boolean {
  const code = stream.code(i);
  if (code === Code.Name || code === Code.Template || code === Code.NamedCast) return true;
  if (code === Code.CloseBracket) return stream.code(i + 2) === Code.Tag || stream.modifiers[i + 2] !== 0;
  return stream.code(i - 1) === Code.Operator || (code === Code.CloseParen && stream.code(i - 2) === Code.Operator);
}
