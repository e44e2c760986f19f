import type { TypeName } from "../../ir/ast.js";
import { Code, isTypeKeyword, Modifier } from "../tokens/codes.js";
import type { Stream } from "../tokens/stream.js";
import { isTypeId } from "./ambiguities.js";
import type { Reader } from "./reader.js";
import { readTypeId } from "./declarators.js";

export interface QualifiedName {
  name: string;
  args: TypeName[] | undefined;
}

/** Whether a qualified name can start here. A destructor's `~` is for the caller to judge. */
export function startsName(code: Code): boolean {
  return code === Code.Name || code === Code.Scope || code === Code.Operator;
}

/** The end of a name such as `::a::b<c>::~d` or `a::operator+=`. It is `from` if no name starts there. */
export function nameEnd(reader: Reader, from: number, inExpression = false): number {
  const { stream } = reader;
  if (!reader.isCpp) return stream.code(from) === Code.Name ? from + 1 : from;
  let end = from;
  let i = stream.code(from) === Code.Scope ? from + 1 : from;
  for (;;) {
    if (stream.code(i) === Code.Template && i > from) i++;
    if (stream.code(i) === Code.Tilde && stream.code(i + 1) === Code.Name) i++;
    if (stream.code(i) === Code.Operator) i = operatorEnd(stream, i);
    else if (stream.code(i) === Code.Name) i++;
    else return end;
    if (stream.code(i) === Code.Less && stream.partners[i] && (!inExpression || opensArguments(reader, i))) {
      i = stream.partners[i] + 1;
    }
    end = i;
    if (stream.code(i++) !== Code.Scope) return end;
  }
}

function operatorEnd(stream: Stream, keyword: number): number {
  let i = keyword + 1;
  switch (stream.code(i)) {
    case Code.OpenParen:
    case Code.OpenBracket:
      return stream.after(i);
    case Code.New:
    case Code.Delete:
      return stream.code(i + 1) === Code.OpenBracket ? stream.after(i + 1) : i + 1;
    case Code.HalfShift:
      return i + 2;
    case Code.String:
      return stream.code(i + 1) === Code.Name || stream.code(i + 1) === Code.If ? i + 2 : i + 1;
    case Code.End:
    case Code.Semicolon:
    case Code.OpenBrace:
    case Code.CloseParen:
    case Code.CloseBracket:
    case Code.CloseBrace:
      return i;
  }
  if (!isConversion(stream, keyword)) return i + 1;
  while (continuesType(stream, i))
    i = stream.code(i) === Code.Typeof ? stream.afterParens(i + 1) : stream.afterInType(i);
  return i;
}

/** Whether the keyword `operator` is followed by a type. */
export function isConversion(stream: Stream, keyword: number): boolean {
  const code = stream.code(keyword + 1);
  return code === Code.Name || code === Code.Scope || isTypeKeyword(code);
}

function continuesType(stream: Stream, i: number): boolean {
  const code = stream.code(i);
  if (code === Code.Less) return stream.partners[i] !== 0;
  return code === Code.Name || code === Code.Scope || isTypeKeyword(code) || isPointerOperator(stream, i);
}

/** `*`, `&`, `&&`, and C++/CLI's `^` and `%`. */
export function isPointerOperator(stream: Stream, i: number): boolean {
  const code = stream.code(i);
  if (code === Code.Divide) return stream.text(i) === "%";
  return code === Code.Star || code === Code.Ampersand || code === Code.And || code === Code.Caret;
}

/** In an expression, whether a paired `<` opens template arguments rather than comparing. */
export function opensArguments(reader: Reader, less: number): boolean {
  const { stream } = reader;
  const greater = stream.partners[less];
  if (isTypeKeyword(stream.code(less + 1)) && stream.code(less + 2) !== Code.OpenParen) return true;
  if (stream.modifiers[less + 1] & Modifier.Declaring || stream.code(less - 1) !== Code.Name) return true;
  if (stream.code(greater) === Code.HalfShift) return false;
  switch (stream.code(greater + 1)) {
    case Code.Name:
    case Code.Constant:
    case Code.String:
    case Code.Not:
    case Code.Tilde:
    case Code.Step:
    case Code.Sizeof:
    case Code.NamedCast:
    case Code.Primitive:
      return false;
    case Code.Star:
    case Code.Ampersand:
    case Code.Sign:
      return stream.text(less - 1).endsWith("_v") || endsType(stream.code(greater + 2));
    case Code.OpenParen:
      return !holdsCondition(stream, less + 1, greater) && !isLocalOperand(reader, less - 1);
    default:
      return true;
  }
}

function endsType(code: Code): boolean {
  return code === Code.OpenBrace || code === Code.CloseParen || code === Code.Comma;
}

function isLocalOperand(reader: Reader, name: number): boolean {
  const before = reader.stream.code(name - 1);
  if (before === Code.Scope || before === Code.Dot || before === Code.Arrow) return false;
  return reader.isLocal(reader.stream.text(name));
}

function holdsCondition(stream: Stream, from: number, to: number): boolean {
  for (let i = from; i < to; i = stream.afterInType(i)) {
    const code = stream.code(i);
    if (code === Code.Or || code === Code.Question || code === Code.Dot) return true;
    if (code === Code.And && i + 1 < to && stream.code(i + 1) !== Code.Comma && stream.code(i + 1) !== Code.Ellipsis) {
      return true;
    }
  }
  return false;
}

/** Spells the name that `nameEnd` found, and reads the template arguments of its last component that has any. */
export function readName(reader: Reader, from: number, to: number): QualifiedName {
  const { stream } = reader;
  if (to === from + 1) return { name: stream.text(from), args: undefined };
  let name = "";
  let lastArguments = 0;
  for (let i = from; i < to;) {
    const code = stream.code(i);
    const next = code === Code.Operator ? operatorEnd(stream, i) : stream.afterInType(i);
    if (code === Code.Less) lastArguments = i;
    else if (code === Code.Operator) name += stream.spell(i, next);
    else if (code !== Code.Template) name += stream.text(i);
    i = next;
  }
  return { name, args: lastArguments ? readTemplateArguments(reader, lastArguments) : undefined };
}

function readTemplateArguments(reader: Reader, less: number): TypeName[] {
  const { stream } = reader;
  const close = stream.partners[less];
  const args: TypeName[] = [];
  reader.enter();
  for (let from = less + 1; from < close;) {
    const start = from;
    const end = stream.findInType(Code.Comma, start, close);
    const value: TypeName = { name: "", pointers: 0 };
    args.push(isTypeId(reader, start, end) ? reader.tolerate(() => readTypeId(reader, start, end), value) : value);
    from = end + 1;
  }
  reader.leave();
  return args;
}

/** The names that `template <…>` declares. They are types from here on, unless declared as values. */
export function readTemplateParameters(reader: Reader, less: number): string[] {
  const { stream } = reader;
  const close = stream.partners[less];
  const names: string[] = [];
  for (let from = less + 1; from < close;) {
    const end = stream.findInType(Code.Comma, from, close);
    const last = stream.findInType(Code.Assign, from, end) - 1;
    const isType = stream.code(from) === Code.Tag || (stream.modifiers[from] & Modifier.Typename) !== 0;
    const isNamed = stream.code(last) === Code.Name && (last > from || isType) && stream.code(last - 1) !== Code.Scope;
    names.push(isNamed ? stream.text(last) : "");
    if (isNamed && isType && last - from <= 2) reader.typeNames.add(stream.text(last));
    from = end + 1;
  }
  return names;
}

/** The end of the constraint that follows `requires`: primary expressions joined by `&&` and `||`. */
export function constraintEnd(reader: Reader, requires: number): number {
  const { stream } = reader;
  let i = requires;
  do {
    i++;
    if (stream.code(i) === Code.Not) i++;
    if (stream.code(i) === Code.Requires) i = stream.after(stream.afterParens(i + 1));
    else if (stream.code(i) === Code.OpenParen || stream.code(i) === Code.Constant) i = stream.after(i);
    else if (stream.text(i).startsWith("__") && stream.code(i + 1) === Code.OpenParen) i = stream.after(i + 1);
    else i = nameEnd(reader, i);
  } while (stream.code(i) === Code.And || stream.code(i) === Code.Or);
  return i;
}
