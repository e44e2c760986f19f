import type { Declaration, Variable } from "../../ir/ast.js";
import { Code, isTypeKeyword } from "../tokens/codes.js";
import { readDeclaration } from "./declarations.js";
import type { Declarator } from "./declarators.js";
import { readTypedDeclarator, valueTypeOf } from "./declarators.js";
import { itemEnd } from "./expression-shape.js";
import { readExpression } from "./expressions.js";
import { attach } from "./placement.js";
import type { Reader } from "./reader.js";

export interface Parameters {
  params: Variable[];
  isVariadic: boolean;
}

export function readParameters(reader: Reader, open: number): Parameters {
  const { stream } = reader;
  const close = stream.partners[open];
  const params: Variable[] = [];
  let isVariadic = false;
  if (close === open + 2 && stream.text(open + 1) === "void") return { params, isVariadic };
  reader.enter();
  for (let from = open + 1; from < close;) {
    let to = from;
    while (to < close && stream.code(to) !== Code.Comma && stream.code(to) !== Code.Assign) to = stream.afterInType(to);
    const end = itemEnd(reader, to, close);
    if (stream.code(from) === Code.Ellipsis) isVariadic = true;
    else params.push(readParameter(reader, from, to, end));
    from = end + 1;
  }
  reader.leave();
  return { params, isVariadic };
}

/** The default argument, if any, lies between `to` and `end`. */
function readParameter(reader: Reader, from: number, to: number, end: number): Variable {
  const parameter = readSoleVariable(reader, from, end);
  const init = to < end && reader.tolerate(() => readExpression(reader, to + 1, end), undefined);
  if (init) parameter.init = init;
  return parameter;
}

/** Reads a declaration of one variable whose name is optional: a parameter, an exception or a loop's variable. */
export function readSoleVariable(reader: Reader, from: number, to: number): Variable {
  const { stream } = reader;
  const isExplicitObject = reader.isCpp && stream.text(from) === "this";
  const declarator = readTypedDeclarator(reader, isExplicitObject ? from + 1 : from);
  const { name, nameToken } = declarator;
  const variable: Variable = {
    kind: "variable",
    name,
    file: stream.file(from),
    at: stream.at(name === "" ? from : nameToken),
    type: valueTypeOf(declarator),
  };
  if (declarator.isPack) variable.pack = true;
  if (reader.function) reader.declareValue(name);
  attach(variable, reader.clauses.take(from, to));
  return variable;
}

/** The body of `f(a, b) int a; char *b; { … }`, or 0 if this is no such definition. */
export function findOldStyleBody(reader: Reader, parameters: number, end: number): number {
  const { stream } = reader;
  const to = stream.length;
  if (stream.code(end) !== Code.Name && !isTypeKeyword(stream.code(end))) return 0;
  const close = stream.partners[parameters];
  for (let i = parameters + 1; i < close; i += 2) {
    if (stream.code(i) !== Code.Name || (i + 1 < close && stream.code(i + 1) !== Code.Comma)) return 0;
  }
  // Each parameter is declared at most once.
  let i = end;
  for (let left = (close - parameters) >> 1; left > 0 && i < to; left--) {
    i = stream.headEnd(i, to);
    if (stream.code(i++) !== Code.Semicolon) return 0;
    if (stream.code(i) === Code.OpenBrace) return i;
  }
  return 0;
}

export function readOldStyleParameters(reader: Reader, declarator: Declarator, body: number): Variable[] {
  const { stream } = reader;
  const typed: Declaration[] = [];
  reader.enter();
  for (let i = declarator.end; i < body;) {
    i = readDeclaration(reader, { start: i, type: i, to: body, scope: {}, templateParams: undefined }, typed);
  }
  reader.leave();
  const params: Variable[] = [];
  for (let i = declarator.parameters + 1; i < stream.partners[declarator.parameters]; i += 2) {
    const name = stream.text(i);
    const found = typed.find((declaration) => declaration.name === name);
    if (found?.kind === "variable") params.push(found);
    else
      params.push({
        kind: "variable",
        name,
        file: stream.file(i),
        at: stream.at(i),
        type: { name: "int", pointers: 0 },
      });
  }
  return params;
}
