/** The choices that C and C++ leave to name lookup, made from form, from this fragment's names and from spelling. */
import { Code, isTypeKeyword, Modifier } from "../tokens/codes.js";
import type { Stream } from "../tokens/stream.js";
import { isPointerOperator, nameEnd, startsName } from "./names.js";
import type { Reader } from "./reader.js";
import { isCapitalized, isSpelledAsType, MacroLook, macroLook } from "./spelling.js";

/** Whether some tokens are a type. A bare name `Maybe` is. */
export const enum Verdict {
  No,
  Maybe,
  Yes,
}

export function isKnownType(reader: Reader, name: string): boolean {
  return !reader.isValue(name) && (reader.typeNames.has(name) || isSpelledAsType(name));
}

/** Whether a parenthesis holds the inner part of a declarator, as in `(*f)(int)`, `(&a)[2]` or `(C::*m)()`. */
export function opensInnerDeclarator(reader: Reader, open: number): boolean {
  const { stream } = reader;
  const follower = stream.code(stream.after(open));
  if (follower !== Code.OpenParen && follower !== Code.OpenBracket) return false;
  let i = open + 1;
  if (stream.code(i) === Code.Name) {
    i = nameEnd(reader, i);
    if (stream.code(i) === Code.Scope) i++;
    else if (macroLook(stream.text(open + 1)) === MacroLook.None) return false;
  }
  if (!isPointerOperator(stream, i)) return false;
  while (isPointerOperator(stream, i)) i++;
  if (stream.code(i) === Code.Name) i++;
  while (stream.code(i) === Code.OpenBracket || stream.code(i) === Code.OpenParen) i = stream.after(i);
  return i === stream.partners[open];
}

/** The end of a type that starts with a keyword, short of any declarator or body. */
export function keywordTypeEnd(reader: Reader, from: number): number {
  const { stream } = reader;
  let i = from;
  if (stream.code(i) === Code.Primitive) {
    while (stream.code(i) === Code.Primitive) i++;
    return i;
  }
  if (stream.code(i) !== Code.Typeof) return nameEnd(reader, i + 1);
  i = stream.afterParens(i + 1);
  return stream.code(i) === Code.Scope ? nameEnd(reader, i) : i;
}

/** Whether the tokens are a type with no name declared, as in a cast. */
export function typeVerdict(reader: Reader, from: number, to: number): Verdict {
  const { stream } = reader;
  const first = stream.code(from);
  if (from >= to) return Verdict.No;
  if (isTypeKeyword(first) || stream.modifiers[from] & Modifier.Declaring) {
    return isFunctionalCast(reader, from) ? Verdict.No : Verdict.Yes;
  }
  if (first !== Code.Name && first !== Code.Scope) return Verdict.No;
  let i = nameEnd(reader, from);
  if (i === to) return stream.modifiers[to] & Modifier.Declaring ? Verdict.Yes : Verdict.Maybe;
  if (i === from || i > to) return Verdict.No;
  if (isTypeKeyword(stream.code(i))) return Verdict.Yes;
  // `(__force u16)`
  if (i + 1 === to && stream.code(i) === Code.Name && stream.text(from).startsWith("__")) return Verdict.Yes;
  const afterName = i;
  while (i < to && (isPointerOperator(stream, i) || isQualifierMacro(stream, i))) i++;
  if (i === to) return Verdict.Yes;
  if (stream.code(i) === Code.OpenParen) {
    const isAbstract = opensInnerDeclarator(reader, i) && stream.code(stream.partners[i] - 1) !== Code.Name;
    return isAbstract ? Verdict.Yes : Verdict.No;
  }
  if (stream.code(i) !== Code.OpenBracket || stream.after(i) !== to) return Verdict.No;
  return i > afterName || i + 2 === to ? Verdict.Yes : Verdict.No;
}

/** `__user` in `(char_t __user *)`. */
function isQualifierMacro(stream: Stream, i: number): boolean {
  return stream.code(i) === Code.Name && stream.code(i - 1) === Code.Name && stream.code(i + 1) === Code.Star;
}

/** `int(x)` or `typename T::U{}`, which start as a type does. */
function isFunctionalCast(reader: Reader, from: number): boolean {
  const { stream } = reader;
  const first = stream.code(from);
  if (!reader.isCpp || first === Code.Tag || first === Code.Enum) return false;
  const end = isTypeKeyword(first) ? keywordTypeEnd(reader, from) : nameEnd(reader, from);
  if (stream.code(end) === Code.OpenBrace) return true;
  if (first === Code.Typeof && stream.text(end - 1) === "value") return true;
  return stream.code(end) === Code.OpenParen && !opensInnerDeclarator(reader, end);
}

/** For a template argument, where a bare name is more often a type, and `R(A)` is a function's type. */
export function isTypeId(reader: Reader, from: number, to: number): boolean {
  const { stream } = reader;
  const end = stream.code(to - 1) === Code.Ellipsis ? to - 1 : to;
  if (isTypeKeyword(stream.code(from)) || typeVerdict(reader, from, end) !== Verdict.No) return true;
  let i = nameEnd(reader, from);
  if (i === from) return false;
  while (isPointerOperator(stream, i)) i++;
  return stream.code(i) === Code.OpenParen && stream.after(i) === end;
}

/** Whether the parenthesis at `open`, where an operand is due, is a cast or starts a compound literal. */
export function isCast(reader: Reader, open: number, to: number): boolean {
  const { stream } = reader;
  const close = stream.partners[open];
  if (close + 1 >= to) return false;
  const verdict = typeVerdict(reader, open + 1, close);
  if (verdict !== Verdict.Maybe) return verdict === Verdict.Yes;
  const follower = close + 1;
  switch (stream.code(follower)) {
    case Code.Name:
    case Code.Constant:
    case Code.String:
    case Code.Primitive:
    case Code.OpenBrace:
    case Code.Scope:
    case Code.Not:
    case Code.Tilde:
    case Code.Sizeof:
    case Code.New:
    case Code.NamedCast:
    case Code.Await:
      return true;
    case Code.Step:
      return (
        follower + 1 < to && (startsName(stream.code(follower + 1)) || stream.code(follower + 1) === Code.OpenParen)
      );
    case Code.OpenParen:
      return isCastBeforeParens(reader, close);
    case Code.Star:
    case Code.Ampersand:
    case Code.Sign:
      return isCastBeforeOperator(reader, close);
    default:
      return false;
  }
}

/** `(T)(x)` against `(f)(x)`. */
function isCastBeforeParens(reader: Reader, close: number): boolean {
  const { stream } = reader;
  if (stream.code(close - 1) !== Code.Name) return false;
  const name = stream.text(close - 1);
  const end = stream.partners[close + 1];
  if (end === close + 2 || reader.isValue(name)) return false;
  if (isKnownType(reader, name)) return true;
  // `(T)(U)x`
  if (stream.code(end + 1) === Code.Name || stream.code(end + 1) === Code.Constant) return true;
  if (typeVerdict(reader, close + 2, end) === Verdict.Yes) return true;
  return macroLook(name) === MacroLook.Capitals && stream.find(Code.Comma, close + 2, end) === end;
}

/** `(T)*p`, `(T)&x` and `(T)-1` against arithmetic. */
function isCastBeforeOperator(reader: Reader, close: number): boolean {
  const { stream } = reader;
  if (stream.code(close - 1) !== Code.Name) return true;
  const name = stream.text(close - 1);
  if (reader.isValue(name)) return false;
  if (isKnownType(reader, name)) return true;
  if (stream.code(close + 1) !== Code.Sign && stream.code(close + 2) === Code.Constant) return false;
  // People write a unary operator against its operand, and macros put their arguments in parentheses.
  const isHandWritten = stream.at(close) === stream.at(close - 1) + name.length;
  return isHandWritten && stream.at(close + 2) === stream.at(close + 1) + 1;
}

/** Whether a statement, or the first clause of a `for` or a condition, declares something. */
export function startsDeclaration(reader: Reader, from: number): boolean {
  const { stream } = reader;
  const first = stream.code(from);
  const modifiers = stream.modifiers[from] & Modifier.Declaring;
  if (modifiers & ~Modifier.Typename) return true;
  if (modifiers || isTypeKeyword(first)) return !isFunctionalCast(reader, from);
  if (first !== Code.Name && first !== Code.Scope) return false;
  let i = nameEnd(reader, from);
  const follower = stream.code(i);
  if (follower === Code.Name || isTypeKeyword(follower)) return true;
  if (follower === Code.OpenParen) return declaresFunctionPointer(reader, from, i);
  if (!isPointerOperator(stream, i)) return false;
  if (follower !== Code.Star && (!reader.isCpp || stream.code(i + 1) === Code.Star)) return false;
  if (stream.modifiers[i] & Modifier.Declaring) return true;
  while (isPointerOperator(stream, i)) i++;
  if (stream.code(i) === Code.OpenParen) return follower === Code.Star && opensInnerDeclarator(reader, i);
  if (stream.code(i) !== Code.Name) return false;
  switch (stream.code(i + 1)) {
    case Code.Assign:
    case Code.Colon:
    case Code.OpenBrace:
    case Code.Name:
      return true;
    case Code.Semicolon:
    case Code.Comma:
    case Code.OpenBracket:
    case Code.OpenParen:
      return follower !== Code.And && !reader.isValue(stream.text(from));
    default:
      return false;
  }
}

/** `T (*f)(int);` against `get(*p)(1);` and `row(*p)[1] = 0;`. */
function declaresFunctionPointer(reader: Reader, type: number, open: number): boolean {
  const { stream } = reader;
  if (!opensInnerDeclarator(reader, open)) return false;
  const suffix = stream.after(open);
  if (isKnownType(reader, stream.text(type))) return true;
  return stream.code(suffix) === Code.OpenParen && !reader.isValue(stream.text(suffix - 2));
}

/** Whether the parenthesis after a declared name holds parameters: `T f(U);` against `Guard g(m);`. */
export function holdsParameters(reader: Reader, open: number): boolean {
  const { stream } = reader;
  const close = stream.partners[open];
  let hasValue = false;
  let hasType = false;
  for (let from = open + 1; from < close;) {
    const to = stream.findInType(Code.Comma, from, close);
    const verdict = typeVerdict(reader, from, to);
    if (verdict === Verdict.Yes || stream.code(from) === Code.Ellipsis) return true;
    if (verdict === Verdict.No) return startsParameter(reader, from, to);
    const name = stream.text(to - 1);
    if (stream.code(to - 1) !== Code.Name || isKnownType(reader, name)) hasType = true;
    else if (reader.isValue(name) || !isCapitalized(name)) hasValue = true;
    from = to + 1;
  }
  if (close === open + 1) return true;
  return !reader.function && (hasType || !hasValue);
}

function startsParameter(reader: Reader, from: number, to: number): boolean {
  const { stream } = reader;
  if (stream.code(from) !== Code.Name && stream.code(from) !== Code.Scope) return false;
  let i = nameEnd(reader, from);
  if (stream.code(i) === Code.Name) return stream.code(i + 1) !== Code.String && !reader.isValue(stream.text(from));
  if (reader.function || reader.isValue(stream.text(i - 1))) return false;
  if (stream.code(i) === Code.OpenParen) {
    const follower = stream.code(stream.after(i));
    return opensInnerDeclarator(reader, i) || follower === Code.Name || isTypeKeyword(follower);
  }
  while (isPointerOperator(stream, i)) i++;
  if (stream.code(i) === Code.Ellipsis) return true;
  if (stream.code(i) === Code.OpenParen) return opensInnerDeclarator(reader, i);
  return stream.code(i) === Code.Name && (i + 1 === to || [Code.Assign, Code.OpenBracket].includes(stream.code(i + 1)));
}
