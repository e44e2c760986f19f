import type { Block, Declaration, Stmt } from "../../ir/ast.js";
import type { Clause } from "../../ir/clauses.js";
import { Code } from "../tokens/codes.js";
import { startsDeclaration } from "./ambiguities.js";
import { readAssembly } from "./assembly.js";
import { readDo, readFor, readIf, readSwitch, readWhile } from "./control.js";
import { readExpression } from "./expressions.js";
import { readMacroStatement } from "./macro-statements.js";
import { readOpenMp } from "./openmp.js";
import { readSoleVariable } from "./parameters.js";
import type { Reader } from "./reader.js";
import { readMember } from "./scopes.js";
import { isSpelledAsHandler } from "./spelling.js";

type Try = Extract<Stmt, { kind: "try" }>;

export function readBlock(reader: Reader, open: number): Block {
  const { stream, clauses } = reader;
  const close = stream.partners[reader.expect(Code.OpenBrace, open)];
  const body: Stmt[] = [];
  reader.enter();
  for (let i = open + 1; i < close;) {
    const start = i;
    addAnnotations(reader, clauses.takeAlone(start), body);
    const index = body.length;
    i = readStatement(reader, start, close, body);
    addAnnotations(reader, clauses.takeLeftovers(start, i - 1), body, index);
  }
  addAnnotations(reader, clauses.takeAlone(close), body);
  reader.leave();
  return { kind: "block", at: stream.at(open), end: stream.at(close), body };
}

const wholeFunctionKinds: ReadonlySet<Clause["kind"]> = new Set([
  "acquires",
  "releases",
  "converts",
  "sets-competing",
  "unchecked",
]);

function addAnnotations(reader: Reader, clauses: Clause[] | undefined, out: Stmt[], index = out.length): void {
  if (!clauses) return;
  const here: Clause[] = [];
  for (const clause of clauses) {
    (reader.function && wholeFunctionKinds.has(clause.kind) ? reader.function.clauses : here).push(clause);
  }
  if (here.length > 0) out.splice(index, 0, { kind: "annotation", at: here[0].at, clauses: here });
}

/** Reads the statement that an `if` or a loop governs, and sets `reader.next`. */
export function readBody(reader: Reader, from: number, to: number): Stmt {
  const { stream } = reader;
  if (from >= to) reader.expect(Code.Semicolon, to);
  const body: Stmt[] = [];
  addAnnotations(reader, reader.clauses.takeAlone(from), body);
  if (body.length === 0 && stream.code(from) === Code.OpenBrace) {
    const block = readBlock(reader, from);
    reader.next = stream.after(from);
    return block;
  }
  reader.enter();
  let i = from;
  // A label belongs to the statement after it.
  do i = readStatement(reader, i, to, body);
  while (i < to && stream.code(i - 1) === Code.Colon);
  reader.leave();
  reader.next = i;
  if (body.length === 1 && body[0].kind !== "declare" && stream.code(i - 1) !== Code.Colon) return body[0];
  return blockOf(reader, from, i, body);
}

/** A block that the source does not write, around the statements that lie between two tokens. */
export function blockOf(reader: Reader, from: number, to: number, body: Stmt[]): Block {
  return { kind: "block", at: reader.stream.at(from), end: reader.stream.at(to - 1), body };
}

/** Reads one statement or label, and returns the token after it. */
function readStatement(reader: Reader, from: number, to: number, out: Stmt[]): number {
  const { stream } = reader;
  const at = stream.at(from);
  const compound = (statement: Stmt): number => {
    out.push(statement);
    return reader.next;
  };
  switch (stream.code(from)) {
    case Code.Semicolon:
      return from + 1;
    case Code.OpenBrace:
      out.push(readBlock(reader, from));
      return stream.after(from);
    case Code.If:
      return compound(readIf(reader, from, to));
    case Code.While:
      return compound(readWhile(reader, from, to));
    case Code.Do:
      return compound(readDo(reader, from, to));
    case Code.For:
      return compound(readFor(reader, from, to));
    case Code.Switch:
      return compound(readSwitch(reader, from, to));
    case Code.Try:
      return compound(readHandlers(reader, from, from + 1));
    case Code.Pragma:
      return compound(readOpenMp(reader, from, to));
    case Code.Asm:
      return readAssembly(reader, from, to, out);
    case Code.Case:
      return readCase(reader, from, to, out);
    case Code.Default:
      out.push({ kind: "case", at });
      return reader.expect(Code.Colon, from + 1) + 1;
    case Code.Jump:
      out.push({ kind: stream.text(from).replace("__", "") as "break" | "continue" | "leave", at });
      return reader.expect(Code.Semicolon, from + 1) + 1;
    case Code.Goto:
      reader.countBranch();
      out.push(
        stream.code(from + 1) === Code.Name ? { kind: "goto", at, label: stream.text(from + 1) } : { kind: "goto", at },
      );
      return semicolonAfter(reader, from, to) + 1;
    case Code.Return: {
      const end = semicolonAfter(reader, from, to);
      out.push(
        end === from + 1
          ? { kind: "return", at }
          : { kind: "return", at, value: readExpression(reader, from + 1, end) },
      );
      return end + 1;
    }
    case Code.Inert:
    case Code.Using:
    case Code.Namespace:
      return readLocalDeclaration(reader, from, to, out);
    case Code.Name: {
      if (stream.code(from + 1) === Code.Colon) {
        out.push({ kind: "label", at, name: stream.text(from) });
        return from + 2;
      }
      const end = readMacroStatement(reader, from, to, out);
      if (end > from) return end;
    }
  }
  return readSimpleStatement(reader, from, to, out);
}

function semicolonAfter(reader: Reader, from: number, to: number): number {
  return reader.expect(Code.Semicolon, reader.stream.find(Code.Semicolon, from, to));
}

/** Reads a declaration or an expression with its semicolon, and returns the token after it. */
export function readSimpleStatement(reader: Reader, from: number, to: number, out: Stmt[]): number {
  if (reader.stream.code(from) === Code.Using || startsDeclaration(reader, from)) {
    return readLocalDeclaration(reader, from, to, out);
  }
  const end = semicolonAfter(reader, from, to);
  if (end > from) out.push({ kind: "expr", at: reader.stream.at(from), expr: readExpression(reader, from, end) });
  return end + 1;
}

export function readLocalDeclaration(reader: Reader, from: number, to: number, out: Stmt[]): number {
  const declarations: Declaration[] = [];
  const end = readMember(reader, from, to, {}, declarations);
  if (declarations.length > 0) out.push({ kind: "declare", at: reader.stream.at(from), declarations });
  return end;
}

function readCase(reader: Reader, keyword: number, to: number, out: Stmt[]): number {
  const { stream } = reader;
  reader.countBranch();
  let colon = keyword + 1;
  for (let conditionals = 0; colon < to; colon = stream.after(colon)) {
    if (stream.code(colon) === Code.Question) conditionals++;
    else if (stream.code(colon) === Code.Colon && conditionals-- === 0) break;
  }
  const end = stream.find(Code.Ellipsis, keyword + 1, reader.expect(Code.Colon, colon));
  const mark: Stmt = { kind: "case", at: stream.at(keyword), value: readExpression(reader, keyword + 1, end) };
  if (end < colon) mark.isRange = true;
  out.push(mark);
  return colon + 1;
}

function isBeforeBlock(reader: Reader, name: number): boolean {
  return reader.stream.code(reader.stream.afterParens(name + 1)) === Code.OpenBrace;
}

/** Reads the block of a `try` and its handlers, and sets `reader.next`. */
export function readHandlers(reader: Reader, keyword: number, open: number): Try {
  const { stream } = reader;
  const statement: Try = { kind: "try", at: stream.at(keyword), body: readBlock(reader, open), handlers: [] };
  let i = stream.after(open);
  while (stream.code(i) === Code.Catch || (isSpelledAsHandler(stream.text(i)) && isBeforeBlock(reader, i))) {
    reader.countBranch();
    const body = stream.afterParens(i + 1);
    const declares = stream.code(i) === Code.Catch && body > i + 1 && stream.code(i + 2) !== Code.Ellipsis;
    const variable = declares ? readSoleVariable(reader, i + 2, body - 1) : undefined;
    statement.handlers.push(variable ? { variable, body: readBlock(reader, body) } : { body: readBlock(reader, body) });
    i = stream.after(body);
  }
  if (/^(__)?finally$/.test(stream.text(i)) && stream.code(i + 1) === Code.OpenBrace) {
    statement.finally = readBlock(reader, i + 1);
    i = stream.after(i + 1);
  }
  reader.next = i;
  return statement;
}
