/** Macros whose header is missing reach the syntax unexpanded. These functions tell them from types and names. */
import { Code, isTypeKeyword, Modifier } from "../tokens/codes.js";
import { isKnownType, opensInnerDeclarator } from "./ambiguities.js";
import { isPointerOperator, nameEnd, startsName } from "./names.js";
import type { Reader } from "./reader.js";
import { MacroLook, macroLook } from "./spelling.js";

/** Skips the unknown macros before a declaration's type: `API`, `DEPRECATED("…")`, `Q_OBJECT`. */
export function skipLeadingMacros(reader: Reader, from: number): number {
  let i = from;
  while (reader.stream.code(i) === Code.Name && isLeadingMacro(reader, i)) i = reader.stream.afterParens(i + 1);
  return i;
}

function isLeadingMacro(reader: Reader, name: number): boolean {
  const { stream } = reader;
  const next = name + 1;
  if (stream.code(next) === Code.OpenParen) return isLeadingCall(reader, name);
  if (startsAfresh(reader, next)) return true;
  if (stream.code(next) === Code.String) return (stream.modifiers[next] & Modifier.Extern) !== 0;
  if (stream.code(next) !== Code.Name) return false;
  const look = macroLook(stream.text(name));
  if (look !== MacroLook.None && stream.modifiers[next] & Modifier.Storage) return true;
  const third = nameEnd(reader, next);
  const nextLook = third === next + 1 ? macroLook(stream.text(next)) : MacroLook.None;
  if (look === MacroLook.Decoration) return true;
  if (stream.code(third) === Code.OpenParen) {
    return look !== MacroLook.None && nextLook !== MacroLook.None && isLeadingCall(reader, next);
  }
  if (isTypeKeyword(stream.code(third))) return look !== MacroLook.None;
  if (!startsName(stream.code(third)) && !isPointerOperator(stream, third)) return false;
  if (isKnownType(reader, stream.text(name))) return false;
  if (isKnownType(reader, stream.text(next))) return true;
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
  if (startsAfresh(reader, next)) return isMacro || reader.isCpp || stream.code(stream.find(Code.Semicolon, next, stream.length) + 1) !== Code.OpenBrace;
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

/** In a declarator, whether a name is a macro before the declared one: `WINAPI` in `WINAPI f()`, not `x` in `x UNUSED`. */
export function isMacroBeforeName(reader: Reader, name: number): boolean {
  const { stream } = reader;
  const next = stream.code(name + 1);
  if (next === Code.Star || next === Code.Ampersand || next === Code.Operator || next === Code.Tilde) return true;
  if (next === Code.OpenParen) return opensInnerDeclarator(reader, name + 1);
  if (next !== Code.Name || stream.text(name + 1) === "in") return false;
  return stream.code(name + 2) === Code.Scope || macroLook(stream.text(name)) >= macroLook(stream.text(name + 1));
}
