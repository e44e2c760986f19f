import type { FunctionDeclaration } from "../../ir/ast.js";
import { LimitError } from "../../ir/notice.js";
import { lineOf } from "../../ir/place.js";
import type { Failure, Reader } from "./reader.js";

const QUOTED_LENGTH = 30;

function reasonOf(reader: Reader, failure: Failure): string {
  if (failure instanceof LimitError) return failure.message;
  const { stream } = reader;
  if (failure.token >= stream.length) return "the file ends inside it";
  const quoted = stream.text(failure.token).slice(0, QUOTED_LENGTH).replace(/\p{Cc}/gu, "?");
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
