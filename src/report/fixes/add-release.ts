import type { SourceFile } from "../source-file.js";
import { endOfPreviousToken, followsStatement, startOfFunction, startOfLine } from "./code-shape.js";
import type { Edit, Insertion } from "./edit.js";

const RETURN = /return\b\s*([^;{}]*);/y;
const CALL = /^(?!(?:if|for|while|return)\b)[\w:.>*&[\]()-]+\s*\([^;={}]*\)\s*;$/;
const CONSTANT = /^-?\s*(?:\d\w*|(?:\w+::)*(?:[A-Z][A-Z\d_]*|k[A-Z]\w*)|true|false|nullptr|std::nullopt|"\s*")?$/;

export function addRelease(source: SourceFile, returnAt: number, releaseAt: number): Edit | undefined {
  const { code } = source;
  RETURN.lastIndex = returnAt;
  const exit = RETURN.exec(code);
  const release = statementAround(source, releaseAt);
  if (!exit || !release || !isSafeAfterRelease(code, exit[1].trim(), returnAt)) return undefined;
  const between = code.slice(Math.min(returnAt, releaseAt), Math.max(returnAt, releaseAt));
  if (/^\s*#/m.test(between) || rebinds(between, release)) return undefined;
  const insertions = insertBefore(source, returnAt, returnAt + exit[0].length, release);
  return insertions && { description: `Add '${release}' before the return.`, insertions };
}

/** The call statement at an offset, if it has its line to itself. */
function statementAround({ code, text }: SourceFile, offset: number): string | undefined {
  const lineStart = startOfLine(code, offset);
  const lineEnd = code.indexOf("\n", offset);
  const line = code.slice(lineStart, lineEnd < 0 ? undefined : lineEnd);
  const start = lineStart + line.search(/\S/);
  const isWhole = /[;{}:]/.test(code.charAt(endOfPreviousToken(code, start) - 1));
  return isWhole && CALL.test(line.trim()) ? text.slice(start, lineStart + line.trimEnd().length) : undefined;
}

/** The returned value will be read without the lock, so it must be a constant or a local variable's. */
function isSafeAfterRelease(code: string, value: string, returnAt: number): boolean {
  if (CONSTANT.test(value)) return true;
  const start = startOfFunction(code, returnAt);
  if (!/^\w+$/.test(value) || start < 0) return false;
  const type = String.raw`(?!static\b|extern\b|return\b|else\b)(?:[\w:]+[\s*]+)+`;
  return new RegExp(String.raw`[;{}]\s*${type}(?:[^;(){}]*,[\s*]*)?${value}\s*[=;,]`).test(code.slice(start, returnAt));
}

/** Whether a name in the release is declared or assigned on the way, and so means something else at the return. */
function rebinds(between: string, release: string): boolean {
  const names = release.match(/[A-Za-z_]\w*/g) ?? [];
  return names.some((name) => new RegExp(String.raw`\b${name}\s*(?:[-+]?=(?!=)|\+\+|--)`).test(between));
}

function insertBefore(source: SourceFile, start: number, end: number, statement: string): Insertion[] | undefined {
  const { code, newline } = source;
  const indentOf = (offset: number): string => /^[ \t]*/.exec(source.text.slice(startOfLine(code, offset), offset))![0];
  const previous = endOfPreviousToken(code, start);
  const startsLine = previous <= startOfLine(code, start);
  const release = { offset: start, text: statement + (startsLine ? newline + indentOf(start) : " ") };
  if (followsStatement(code, start) || code[previous - 1] === ":") return [release];
  const head = code.slice(startOfLine(code, previous), previous);
  if (!/(?:\)|\belse)$/.test(head) || /^\s*#/.test(head)) return undefined;
  const closer = startsLine ? `${newline}${indentOf(previous)}}` : " }";
  return [{ offset: previous, text: " {" }, release, { offset: end, text: closer }];
}
