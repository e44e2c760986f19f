import type { Declaration, TypeName } from "../../ir/ast.js";
import { Code } from "../tokens/codes.js";
import { keywordTypeEnd, typeVerdict, Verdict } from "./ambiguities.js";
import { readTypeId } from "./declarators.js";
import { readExpression } from "./expressions.js";
import { isMacroType } from "./macros.js";
import { nameEnd, readName } from "./names.js";
import type { Reader } from "./reader.js";
import { Unreadable } from "./reader.js";
import { readTagged } from "./records.js";

/** Reads the type that a declaration starts with, and sets `reader.next`. A record or enum defined goes to `out`. */
export function readBaseType(reader: Reader, from: number, out: Declaration[]): TypeName {
  const { stream } = reader;
  switch (stream.code(from)) {
    case Code.Primitive:
      return readPrimitive(reader, from);
    case Code.Tag:
    case Code.Enum:
      return readTagged(reader, from, out);
    case Code.Typeof:
      return readTypeof(reader, from);
  }
  if (stream.code(from) === Code.Name && isMacroType(reader, from)) {
    reader.next = stream.after(from + 1);
    return { name: stream.text(from), pointers: 0 };
  }
  const end = nameEnd(reader, from);
  if (end === from) throw new Unreadable(from);
  const type = readNamedType(reader, from, end);
  reader.next = end;
  return type;
}

export function readNamedType(reader: Reader, from: number, to: number): TypeName {
  const { name, args } = readName(reader, from, to);
  return args ? { name, pointers: 0, args } : { name, pointers: 0 };
}

function readPrimitive(reader: Reader, from: number): TypeName {
  const { stream } = reader;
  let name = stream.text(from);
  let i = from + 1;
  for (; stream.code(i) === Code.Primitive; i++) name += ` ${stream.text(i)}`;
  reader.next = i;
  return { name: name === "__auto_type" ? "auto" : name, pointers: 0 };
}

function readTypeof(reader: Reader, keyword: number): TypeName {
  const { stream } = reader;
  const close = stream.partners[reader.expect(Code.OpenParen, keyword + 1)];
  const end = keywordTypeEnd(reader, keyword);
  const unknown: TypeName = { name: "", pointers: 0 };
  reader.enter();
  const type = end > close + 1 ? unknown : reader.tolerate(() => readTypeofOperand(reader, keyword, close), unknown);
  reader.leave();
  reader.next = end;
  return type;
}

function readTypeofOperand(reader: Reader, keyword: number, close: number): TypeName {
  const from = keyword + 2;
  const word = reader.stream.text(keyword);
  if (word === "_Atomic") return { ...readTypeId(reader, from, close), atomic: true };
  if (word === "_BitInt" || word === "__underlying_type") return { name: "int", pointers: 0 };
  if (typeVerdict(reader, from, close) === Verdict.Yes) return readTypeId(reader, from, close);
  return { name: "", pointers: 0, of: readExpression(reader, from, close) };
}
