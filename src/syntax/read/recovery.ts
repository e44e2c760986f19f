import type { Declaration, FunctionDeclaration } from "../../ir/ast.js";
import { LimitError } from "../../ir/notice.js";
import { lineOf } from "../../ir/place.js";
import { Code } from "../tokens/codes.js";
import type { Failure, Reader } from "./reader.js";

const QUOTED_LENGTH = 30;

function reasonOf(reader: Reader, failure: Failure): string {
  if (failure instanceof LimitError) return failure.message;
  const { stream } = reader;
  if (failure.token >= stream.length) return "the file ends inside it";
  const quoted = stream
    .text(failure.token)
    .slice(0, QUOTED_LENGTH)
    .replace(/\p{Cc}/gu, "?");
  return `the code at '${quoted}' on line ${lineOf(stream.at(failure.token))} was not understood`;
}

/** Marks a function whose body could not be read. */
export function skipFunction(reader: Reader, skipped: FunctionDeclaration, failure: Failure): void {
  skipped.skipped = true;
  reader.notices.push({
    kind: "function-skipped",
    message: `Function '${skipped.name}' was skipped: ${reasonOf(reader, failure)}.`,
    file: skipped.file,
    at: skipped.at,
  });
}

/** Reports a declaration or an initializer, starting at `token`, that could not be read. */
export function noteSkipped(reader: Reader, what: string, token: number, failure: Failure): void {
  reader.notices.push({
    kind: failure instanceof LimitError ? "limit" : "syntax-error",
    message: `${what} was skipped: ${reasonOf(reader, failure)}.`,
    file: reader.stream.file(token),
    at: reader.stream.at(token),
  });
}

/** Skips and reports a declaration that was not understood, and returns the token after it. */
export function recover(reader: Reader, from: number, to: number, failure: Failure, out: Declaration[]): number {
  const { stream } = reader;
  // Inside a function, a local class is part of the body, which is read whole or not at all.
  if (reader.function) throw failure;
  const isStrayBrace = (i: number): boolean => stream.code(i) === Code.Stray && /^[{}]$/.test(stream.text(i));
  let name: number | undefined;
  let hasValue = false;
  let i = from;
  for (; i < to && stream.code(i) !== Code.Semicolon && stream.code(i) !== Code.OpenBrace; i = stream.after(i)) {
    if (isStrayBrace(i)) break;
    if (stream.code(i) === Code.Assign && name === undefined) hasValue = stream.code(i - 1) !== Code.Operator;
    if (stream.code(i) === Code.Name && stream.text(i + 1) === "(") name ??= i;
  }
  const opensBody = i < to && stream.text(i) === "{";
  if (name !== undefined && opensBody && !hasValue) out.push(skippedFunctionAt(reader, name, failure));
  else noteSkipped(reader, "A declaration", from, failure);
  if (!opensBody || !isStrayBrace(i)) return Math.min(stream.after(i), to);
  // A body that is never closed ends where the next declaration starts.
  do i = stream.after(i);
  while (i < to && !(stream.isInFirstColumn(i) && stream.code(i + 1) !== Code.Colon));
  return Math.min(i, to);
}

function skippedFunctionAt(reader: Reader, name: number, failure: Failure): FunctionDeclaration {
  const { stream } = reader;
  let first = name;
  while (stream.code(first - 1) === Code.Scope && stream.code(first - 2) === Code.Name) first -= 2;
  const skipped: FunctionDeclaration = {
    kind: "function",
    name: stream.spell(first, name + 1),
    file: stream.file(name),
    at: stream.at(name),
    result: { name: "", pointers: 0 },
    params: [],
  };
  skipFunction(reader, skipped, failure);
  return skipped;
}
