import type { Expr } from "../../ir/ast.js";
import { Code } from "../tokens/codes.js";
import { readTypeId } from "./declarators.js";
import { readExpression } from "./expressions.js";
import { readArguments } from "./lists.js";
import type { Reader } from "./reader.js";

type BuiltinReader = (reader: Reader, name: number, open: number) => Expr;

const unevaluated: BuiltinReader = (reader, name) => ({ kind: "opaque", at: reader.stream.at(name) });

const readOffset: BuiltinReader = (reader, name) => ({ kind: "opaque", at: reader.stream.at(name), offset: true });

/** `va_arg(list, T)` is some value of type `T`. */
const readVariadicArgument: BuiltinReader = (reader, name, open) => {
  const { stream } = reader;
  const close = stream.partners[open];
  const comma = reader.expect(Code.Comma, stream.find(Code.Comma, open + 1, close));
  const type = readTypeId(reader, comma + 1, close);
  return { kind: "cast", at: stream.at(name), type, operand: unevaluated(reader, name, open) };
};

const readBitCast: BuiltinReader = (reader, name, open) => {
  const { stream } = reader;
  const close = stream.partners[open];
  const comma = reader.expect(Code.Comma, stream.findInType(Code.Comma, open + 1, close));
  const type = readTypeId(reader, open + 1, comma);
  return { kind: "cast", at: stream.at(name), type, operand: readExpression(reader, comma + 1, close) };
};

/** Types are not known here, so `_Generic` is its default or its only choice, and otherwise unknown. */
const readGeneric: BuiltinReader = (reader, name, open) => {
  const { stream } = reader;
  const close = stream.partners[open];
  const first = stream.find(Code.Comma, open + 1, close) + 1;
  for (let from = first; from < close;) {
    const to = stream.find(Code.Comma, from, close);
    if (stream.code(from) === Code.Default || (from === first && to === close)) {
      return readExpression(reader, reader.expect(Code.Colon, stream.find(Code.Colon, from, to)) + 1, to);
    }
    from = to + 1;
  }
  return unevaluated(reader, name, open);
};

const readChoice: BuiltinReader = (reader, name, open) => {
  const [test, then, otherwise] = readArguments(reader, open);
  if (!otherwise) return unevaluated(reader, name, open);
  if (test.kind === "number") return test.value ? then : otherwise;
  return { kind: "conditional", at: reader.stream.at(name), test, then, otherwise };
};

const builtins: ReadonlyMap<string, BuiltinReader> = new Map([
  ["va_arg", readVariadicArgument],
  ["__builtin_va_arg", readVariadicArgument],
  ["__builtin_bit_cast", readBitCast],
  ["_Generic", readGeneric],
  ["__builtin_choose_expr", readChoice],
  ["offsetof", readOffset],
  ["__builtin_offsetof", readOffset],
  ["__builtin_types_compatible_p", unevaluated],
  ["__builtin_constant_p", unevaluated],
  ["__builtin_classify_type", unevaluated],
  ["__builtin_has_attribute", unevaluated],
  ["__builtin_object_size", unevaluated],
  ["__builtin_dynamic_object_size", unevaluated],
]);

/** Reads a call of a builtin that takes types or leaves arguments unevaluated. Gives nothing for any other callee. */
export function readBuiltinCall(reader: Reader, callee: string, name: number, open: number): Expr | undefined {
  return builtins.get(callee)?.(reader, name, open);
}
