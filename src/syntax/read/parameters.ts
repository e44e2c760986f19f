import type { Variable } from "../../ir/ast.js";
import { Code } from "../tokens/codes.js";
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
  for (let from = open + 1; from < close; ) {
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
