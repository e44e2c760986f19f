/** Macros whose header is missing reach the syntax unexpanded. These functions tell them from types and names. */
import { Code, isTypeKeyword, Modifier } from "../tokens/codes.js";
import { isKnownType, opensInnerDeclarator } from "./ambiguities.js";
import { isPointerOperator, nameEnd, startsName } from "./names.js";
import { findOldStyleBody } from "./parameters.js";
import type { Reader } from "./reader.js";
import { MacroLook, macroLook } from "./spelling.js";

/** More macros than this in a row are not looked through at once. */
const MACRO_RUN = 8;

/** Skips the unknown macros before a declaration's type or a constructor: `API`, `DEPRECATED("…")`, `Q_OBJECT`. */
export function skipLeadingMacros(reader: Reader, from: number, className?: string): number {
  const { stream } = reader;
  let i = from;
  while (stream.code(i) === Code.Name) {
    if (stream.code(i + 1) === Code.OpenParen && stream.text(i) === className) break;
    const keyword = keywordAfterMacros(reader, i);
    if (!keyword && !isLeadingMacro(reader, i)) break;
    i = keyword || stream.afterParens(i + 1);
  }
  return i;
}

/**
 * Names before `int` or `struct` can only be macros, or a concept before `auto`. So can macro-like names before
 * `template` or `static`. Gives the token after them, or 0.
 */
function keywordAfterMacros(reader: Reader, from: number): number {
  const { stream } = reader;
  let areMacros = true;
  let i = from;
  for (let count = 0; count < MACRO_RUN && stream.code(i) === Code.Name; count++) {
    const isMacro = macroLook(stream.text(i)) !== MacroLook.None;
    areMacros &&= isMacro;
    i = nameEnd(reader, i);
    if (isMacro && count > 0) i = stream.afterParens(i);
    if (areMacros && (startsAfresh(reader, i) || stream.modifiers[i] & Modifier.Storage)) return i;
  }
  return isTypeKeyword(stream.code(i)) ? i : 0;
}

function isLeadingMacro(reader: Reader, name: number): boolean {
  const { stream } = reader;
  const next = name + 1;
  if (stream.code(next) === Code.OpenParen) return isLeadingCall(reader, name);
  if (startsAfresh(reader, next)) return true;
  if (stream.code(next) !== Code.Name) return false;
  const look = macroLook(stream.text(name));
  const third = nameEnd(reader, next);
  const nextLook = third === next + 1 ? macroLook(stream.text(next)) : MacroLook.None;
  if (look === MacroLook.Decoration) return true;
  if (stream.code(third) === Code.OpenParen) {
    return look !== MacroLook.None && nextLook !== MacroLook.None && isLeadingCall(reader, next);
  }
  if (!startsName(stream.code(third)) && !isPointerOperator(stream, third)) return false;
  if (isKnownType(reader, stream.text(name))) return false;
  if (isKnownType(reader, stream.text(next))) return true;
  // `API Widget CALL make()`
  if (look !== MacroLook.None && stream.code(third) === Code.Name && startsName(stream.code(third + 1))) {
    if (nextLook !== MacroLook.None || macroLook(stream.text(third + 1)) === MacroLook.None) return true;
  }
  // `DWORD count UNUSED`
  const thirdLook = stream.code(third) === Code.Name ? macroLook(stream.text(third)) : MacroLook.None;
  return look >= nextLook && (thirdLook <= nextLook || look > MacroLook.Capitals);
}

/** Whether a token cannot follow a type's name. */
function startsAfresh(reader: Reader, i: number): boolean {
  const code = reader.stream.code(i);
  switch (code) {
    case Code.Template:
    case Code.Namespace:
    case Code.Using:
    case Code.Access:
    case Code.Inert:
    case Code.CloseBrace:
    case Code.End:
      return true;
    default:
      return isTypeKeyword(code);
  }
}

function isLeadingCall(reader: Reader, name: number): boolean {
  const { stream } = reader;
  const next = stream.after(name + 1);
  const isMacro = macroLook(stream.text(name)) !== MacroLook.None;
  if (startsAfresh(reader, next)) return isMacro || reader.isCpp || !findOldStyleBody(reader, name + 1, next);
  if (!isMacro || !(startsName(stream.code(next)) || stream.code(next) === Code.Tilde)) return false;
  return !isMacroType(reader, name);
}

/** `STACK_OF(X509) *certificates` and `TAILQ_HEAD(, job) jobs;`, where the macro and its arguments are the type. */
export function isMacroType(reader: Reader, name: number): boolean {
  const { stream } = reader;
  if (stream.code(name + 1) !== Code.OpenParen || macroLook(stream.text(name)) === MacroLook.None) return false;
  if (opensInnerDeclarator(reader, name + 1)) return false;
  const next = stream.after(name + 1);
  if (stream.code(next) === Code.Star) return true;
  if (stream.code(next) !== Code.Name || stream.startsLine(next)) return false;
  switch (stream.code(next + 1)) {
    case Code.Semicolon:
    case Code.Comma:
    case Code.Assign:
    case Code.OpenBracket:
    case Code.CloseParen:
      return true;
    default:
      return stream.code(next + 1) === Code.OpenParen && macroLook(stream.text(next)) === MacroLook.None;
  }
}

/**
 * In a declarator, skips a macro that stands before the declared name: `WINAPI` in `WINAPI f()`, but not `x` in
 * `x UNUSED`. Returns `name` if it is no such macro.
 */
export function skipMacroBeforeName(reader: Reader, name: number): number {
  const { stream } = reader;
  const next = name + 1;
  switch (stream.code(next)) {
    case Code.Star:
    case Code.Ampersand:
    case Code.Operator:
    case Code.Tilde:
      return next;
    case Code.OpenParen: {
      const follower = stream.after(next);
      if (stream.code(follower) !== Code.Name) return opensInnerDeclarator(reader, next) ? next : name;
      // `__printf(1, 2) log(…)`
      return stream.code(next + 1) === Code.Constant && stream.code(follower + 1) === Code.OpenParen ? follower : name;
    }
    case Code.Name:
      if (stream.text(next) === "in") return name;
      if (stream.code(next + 1) === Code.Scope || opensTypedParameters(reader, next + 1)) return next;
      return macroLook(stream.text(name)) >= macroLook(stream.text(next)) ? next : name;
    default:
      return name;
  }
}

function opensTypedParameters(reader: Reader, open: number): boolean {
  const { stream } = reader;
  if (stream.code(open) !== Code.OpenParen) return false;
  const first = stream.code(open + 1);
  return isTypeKeyword(first) || (first === Code.Name && stream.code(open + 2) === Code.Name);
}
