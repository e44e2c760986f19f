import type { Expr, Stmt, Variable } from "../../ir/ast.js";
import { Code } from "../tokens/codes.js";
import { startsDeclaration } from "./ambiguities.js";
import { readBindings } from "./declarations.js";
import { readExpression } from "./expressions.js";
import { readSoleVariable } from "./parameters.js";
import type { Reader } from "./reader.js";
import { Unreadable } from "./reader.js";
import { isSpelledAsLoop } from "./spelling.js";
import { blockOf, readBody, readLocalDeclaration, readSimpleStatement } from "./statements.js";

// Each exported reader sets `reader.next` to the token after its statement.

type If = Extract<Stmt, { kind: "if" }>;
type Loop = Extract<Stmt, { kind: "loop" }>;

interface Condition {
  /** The init-statement and the condition's own declaration. */
  before: Stmt[];
  test: Expr;
  declared?: Variable;
}

/** The closer of the parenthesis that must open at `open`. */
function closerOf(reader: Reader, open: number): number {
  return reader.stream.partners[reader.expect(Code.OpenParen, open)];
}

function readCondition(reader: Reader, from: number, to: number): Condition {
  const { stream } = reader;
  const before: Stmt[] = [];
  if (!reader.isCpp) return { before, test: readExpression(reader, from, to) };
  const start = stream.find(Code.Semicolon, from, to) < to ? readSimpleStatement(reader, from, to, before) : from;
  const isInitialized = stream.find(Code.Assign, start, to) < to || stream.code(to - 1) === Code.CloseBrace;
  if (!isInitialized || !startsDeclaration(reader, start) || isConjunction(reader, start)) {
    return { before, test: readExpression(reader, start, to) };
  }
  readLocalDeclaration(reader, start, to, before);
  const last = before.at(-1);
  const declared = last?.kind === "declare" ? last.declarations.at(-1) : undefined;
  if (declared?.kind !== "variable") throw new Unreadable(start);
  const { at, name } = declared;
  return { before, test: name === "" ? { kind: "opaque", at } : { kind: "name", at, name }, declared };
}

/** `ready && Flag{x}`, which has the form of a declared reference. */
function isConjunction(reader: Reader, from: number): boolean {
  const { stream } = reader;
  return (
    stream.code(from) === Code.Name && stream.code(from + 1) === Code.And && stream.code(from + 3) === Code.OpenBrace
  );
}

/** An `else if` chain is read in a loop, so that its length costs no stack here. */
export function readIf(reader: Reader, first: number, to: number): Stmt {
  const { stream } = reader;
  const links: { keyword: number; before: Stmt[]; statement: If }[] = [];
  let otherwise: Stmt | undefined;
  let i = first;
  for (;;) {
    reader.countBranch();
    reader.deepen(1);
    const keyword = i;
    const at = stream.at(keyword);
    // A macro may stand for `constexpr`. `if consteval` and `if !consteval` have no condition.
    const open = stream.code(i + 1) === Code.Not || isConstexprMacro(reader, i + 1) ? i + 2 : i + 1;
    const isBare = stream.code(open) === Code.OpenBrace && stream.modifiers[open] !== 0;
    const close = isBare ? open - 1 : closerOf(reader, open);
    const { before, test }: Condition = isBare
      ? { before: [], test: { kind: "opaque", at } }
      : readCondition(reader, open + 1, close);
    links.push({ keyword, before, statement: { kind: "if", at, test, then: readBody(reader, close + 1, to) } });
    i = reader.next;
    if (i >= to || stream.code(i) !== Code.Else) break;
    if (stream.code(++i) === Code.If) continue;
    otherwise = readBody(reader, i, to);
    i = reader.next;
    break;
  }
  reader.deepen(-links.length);
  for (const { keyword, before, statement } of links.reverse()) {
    if (otherwise) statement.otherwise = otherwise;
    otherwise = before.length > 0 ? blockOf(reader, keyword, i, [...before, statement]) : statement;
  }
  reader.next = i;
  return otherwise!;
}

function isConstexprMacro(reader: Reader, i: number): boolean {
  return reader.stream.code(i) === Code.Name && reader.stream.text(i).includes("CONSTEXPR");
}

export function readSwitch(reader: Reader, keyword: number, to: number): Stmt {
  const close = closerOf(reader, keyword + 1);
  const { before, test } = readCondition(reader, keyword + 2, close);
  const statement: Stmt = {
    kind: "switch",
    at: reader.stream.at(keyword),
    test,
    body: readBody(reader, close + 1, to),
  };
  return before.length > 0 ? blockOf(reader, keyword, reader.next, [...before, statement]) : statement;
}

/** A variable that a loop's condition declares is declared once, and assigned at each test. */
function readLoopTest(reader: Reader, from: number, to: number, init: Stmt[]): Expr {
  const { before, test, declared } = readCondition(reader, from, to);
  init.push(...before);
  if (!declared?.init) return test;
  const right = declared.init;
  delete declared.init;
  return { kind: "assign", at: test.at, op: "=", left: test, right };
}

export function readWhile(reader: Reader, keyword: number, to: number): Stmt {
  reader.countBranch();
  const close = closerOf(reader, keyword + 1);
  const init: Stmt[] = [];
  const test = readLoopTest(reader, keyword + 2, close, init);
  const loop: Loop = { kind: "loop", at: reader.stream.at(keyword), test, body: readBody(reader, close + 1, to) };
  if (init.length > 0) loop.init = init[0];
  return loop;
}

export function readDo(reader: Reader, keyword: number, to: number): Stmt {
  const { stream } = reader;
  const body = readBody(reader, keyword + 1, to);
  const tail = reader.next;
  // `do … while_each_thread(p, t);`
  const isMacro = stream.code(tail) === Code.Name && isSpelledAsLoop(stream.text(tail));
  const close = closerOf(reader, (isMacro ? tail : reader.expect(Code.While, tail)) + 1);
  const test = isMacro ? readExpression(reader, tail, close + 1) : readExpression(reader, tail + 2, close);
  // Macros wrap statements in `do … while (0)`, which is no branch.
  if (test.kind !== "number") reader.countBranch();
  reader.next = reader.expect(Code.Semicolon, close + 1) + 1;
  return { kind: "loop", at: stream.at(keyword), test, body, testLast: true };
}

export function readFor(reader: Reader, keyword: number, to: number): Stmt {
  const { stream } = reader;
  reader.countBranch();
  if (stream.text(keyword + 1) === "each") return readManagedForEach(reader, keyword, to);
  const open = stream.code(keyword + 1) === Code.Await ? keyword + 2 : keyword + 1;
  const close = closerOf(reader, open);
  const before: Stmt[] = [];
  let from = open + 1;
  if (stream.find(Code.Semicolon, from, close) < close) from = readSimpleStatement(reader, from, close, before);
  const second = stream.find(Code.Semicolon, from, close);
  let statement: Stmt;
  if (second === close) {
    const colon = reader.expect(Code.Colon, stream.findInType(Code.Colon, from, close));
    statement = readEach(reader, keyword, { from, separator: colon, close }, to);
  } else {
    const test = second > from ? readLoopTest(reader, from, second, before) : undefined;
    const step = close > second + 1 ? readExpression(reader, second + 1, close) : undefined;
    statement = { kind: "loop", at: stream.at(keyword), body: readBody(reader, close + 1, to) };
    if (before.length > 0) statement.init = before.pop();
    if (test) statement.test = test;
    if (step) statement.step = step;
  }
  return before.length > 0 ? blockOf(reader, keyword, reader.next, [...before, statement]) : statement;
}

/** C++/CLI's `for each (T x in range)`. */
function readManagedForEach(reader: Reader, keyword: number, to: number): Stmt {
  const close = closerOf(reader, keyword + 2);
  let separator = keyword + 3;
  while (separator < close && reader.stream.text(separator) !== "in") separator++;
  return readEach(reader, keyword, { from: keyword + 3, separator: reader.expect(Code.Name, separator), close }, to);
}

/** The head of a loop over a range: a variable, one separating token, and the range up to `close`. */
export interface EachHead {
  from: number;
  separator: number;
  close: number;
}

export function readEach(reader: Reader, keyword: number, head: EachHead, to: number): Stmt {
  const { stream } = reader;
  const { from, separator, close } = head;
  const variable = readSoleVariable(reader, from, separator);
  if (variable.name === "" && stream.code(separator - 1) === Code.CloseBracket) {
    readBindings(reader, variable, stream.find(Code.OpenBracket, from, separator));
    delete variable.type.array;
  }
  const range = readExpression(reader, separator + 1, close);
  return { kind: "each", at: stream.at(keyword), variable, range, body: readBody(reader, close + 1, to) };
}
