import type { Expr, Stmt } from "../../ir/ast.js";
import { Code, isTypeKeyword, Modifier } from "../tokens/codes.js";
import { isKnownType, startsDeclaration } from "./ambiguities.js";
import { readEach } from "./control.js";
import { readExpression } from "./expressions.js";
import { isMacroType } from "./macros.js";
import type { Reader } from "./reader.js";
import { isSpelledAsLoop, isSpelledAsTry, MacroLook, macroLook } from "./spelling.js";
import { blockOf, readBody, readHandlers, readLocalDeclaration } from "./statements.js";

const foreverWords: ReadonlySet<string> = new Set(["forever", "Q_FOREVER"]);

/**
 * Reads a statement that only an unknown macro explains: one with no semicolon, or one that heads another statement.
 * Returns the token after it, or `from` if the name there starts an ordinary statement.
 */
export function readMacroStatement(reader: Reader, from: number, to: number, out: Stmt[]): number {
  const { stream } = reader;
  const end = stream.afterParens(from + 1);
  const isCall = end > from + 1;
  if (stream.modifiers[from] & Modifier.Declaring) return from;
  if (isCall && (stream.code(end) === Code.Star || stream.code(end) === Code.OpenParen)) {
    return readBeforeOperator(reader, from, end, to, out);
  }
  if (end < to && !startsStatement(reader, end)) return from;
  const name = stream.text(from);
  if (foreverWords.has(name) && !isCall) {
    out.push({ kind: "loop", at: stream.at(from), body: readBody(reader, end, to) });
    return reader.next;
  }
  if (!isCall && stream.code(end) === Code.OpenBrace && isSpelledAsTry(name)) {
    out.push(readHandlers(reader, from, end));
    return reader.next;
  }
  if (!isCall) return isBareMacro(reader, from) ? end : from;
  const isLoop = isSpelledAsLoop(name);
  if (end < to && (isLoop || stream.code(end) === Code.OpenBrace)) {
    out.push(readHeaded(reader, from, end, to, isLoop));
    return reader.next;
  }
  if (isMacroType(reader, from) && !reader.isValue(stream.text(end)))
    return readLocalDeclaration(reader, from, to, out);
  return readCallAlone(reader, from, end, out);
}

/** A `*` or `(` after a call continues the expression, unless the call is a loop's head or a type. */
function readBeforeOperator(reader: Reader, from: number, end: number, to: number, out: Stmt[]): number {
  const { stream } = reader;
  if (stream.startsLine(end) && isSpelledAsLoop(stream.text(from))) {
    out.push(readHeaded(reader, from, end, to, true));
    return reader.next;
  }
  if (stream.code(end) !== Code.Star || !isMacroType(reader, from)) return from;
  return stream.startsLine(end) ? readCallAlone(reader, from, end, out) : readLocalDeclaration(reader, from, to, out);
}

function readCallAlone(reader: Reader, from: number, end: number, out: Stmt[]): number {
  out.push({ kind: "expr", at: reader.stream.at(from), expr: readExpression(reader, from, end) });
  return end;
}

/** Whether a token starts a statement and cannot continue an expression. */
function startsStatement(reader: Reader, i: number): boolean {
  const { stream } = reader;
  const code = stream.code(i);
  if (code === Code.Step) return stream.code(i + 1) === Code.Name;
  if (code === Code.Name || code === Code.OpenBrace || isTypeKeyword(code)) return true;
  return code >= Code.If && code <= Code.Pragma && code !== Code.Operator;
}

/** `emit`, or a name such as `BEGIN_CRITICAL` that stands by itself before a statement. */
function isBareMacro(reader: Reader, name: number): boolean {
  const { stream } = reader;
  const text = stream.text(name);
  const next = stream.code(name + 1);
  if (next === Code.OpenBrace) {
    const close = stream.partners[name + 1];
    const holdsStatements = stream.find(Code.Semicolon, name + 2, close) < close || stream.code(name + 2) >= Code.If;
    return (
      !reader.isCpp || (holdsStatements && stream.code(name + 2) < Code.Throw) || startsStatement(reader, close + 1)
    );
  }
  if (next !== Code.Name) return !isTypeKeyword(next);
  if (text === "emit") return reader.isCpp;
  if (isKnownType(reader, text) || !stream.startsLine(name + 1)) return false;
  return macroLook(text) !== MacroLook.None;
}

/** `list_for_each(p, head) { … }` is a loop. Any other head runs its body once, unless the body shows otherwise. */
function readHeaded(reader: Reader, name: number, end: number, to: number, isLoop: boolean): Stmt {
  const { stream } = reader;
  const at = stream.at(name);
  reader.countBranch();
  const separator = stream.findInType(Code.Comma, name + 2, end - 1);
  if (isLoop && reader.isCpp && separator < end - 1 && startsDeclaration(reader, name + 2)) {
    return readEach(reader, name, { from: name + 2, separator, close: end - 1 }, to);
  }
  const head = reader.tolerate<Expr>(() => readExpression(reader, name, end), { kind: "opaque", at });
  const body = readBody(reader, end, to);
  if (stream.code(reader.next) === Code.Else && !isLoop && stream.code(name - 1) !== Code.CloseParen) {
    return { kind: "if", at, test: head, then: body, otherwise: readBody(reader, reader.next + 1, to) };
  }
  if (isLoop || leavesLoop(body)) return { kind: "loop", at, test: head, body };
  return blockOf(reader, name, reader.next, [{ kind: "expr", at, expr: head }, body]);
}

function leavesLoop(statement: Stmt | undefined): boolean {
  switch (statement?.kind) {
    case "break":
    case "continue":
      return true;
    case "block":
      return statement.body.some(leavesLoop);
    case "if":
      return leavesLoop(statement.then) || leavesLoop(statement.otherwise);
    default:
      return false;
  }
}
