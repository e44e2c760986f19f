import type { Stmt } from "../../ir/ast.js";
import type { Reader } from "./reader.js";
import { readBody } from "./statements.js";

/** Directives that govern no statement. */
const STANDALONE = new RegExp(
  "^(barrier|taskwait|taskyield|flush|cancel|cancellation|threadprivate|declare|end|scan|depobj|error|nothing" +
    "|target (enter|exit|update)|ordered (depend|doacross))\\b",
);

/** Reads an OpenMP pragma and the statement that it governs, and sets `reader.next`. */
export function readOpenMp(reader: Reader, pragma: number, to: number): Stmt {
  const { at, words } = reader.stream.pragmas.get(pragma)!;
  reader.next = pragma + 1;
  if (pragma + 1 >= to || STANDALONE.test(words.join(" "))) return { kind: "openmp", at, words };
  return { kind: "openmp", at, words, body: readBody(reader, pragma + 1, to) };
}
