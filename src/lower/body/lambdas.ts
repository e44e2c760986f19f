import type { Block, LambdaExpr } from "../../ir/ast.js";
import type { FunctionFacts } from "../../ir/facts.js";
import { functionValue, THIS } from "../../ir/path.js";
import type { Position } from "../../ir/place.js";
import { noteImplicitCopy } from "../calls/objects.js";
import { recordContracts } from "../contracts/function-clauses.js";
import { finishFunction } from "../function.js";
import { typeWith, UNKNOWN_TYPE } from "../names/types.js";
import { evaluate, typeIn } from "./expressions.js";
import { Frame } from "./frame.js";
import type { Operand } from "./operand.js";
import { computed, NOTHING } from "./operand.js";
import { declareLocal, declareParameter } from "./variables.js";

/** A function of its own, for code that stands inside `parent` and sees its variables. */
export function nestedFrame(parent: Frame, kind: string): Frame {
  const frame = new Frame(parent.home, parent.scope);
  frame.parent = parent;
  frame.key = `${parent.key}$${++parent.lambdas}`;
  frame.name = parent.parent ? parent.name : `${parent.name}::(${kind})`;
  frame.file = parent.file;
  frame.usage = parent.usage;
  frame.self = parent.self;
  frame.openScope();
  return frame;
}

export function finishNested(
  frame: Frame,
  at: Position,
  body: Block,
  isByReference: (name: string) => boolean,
): FunctionFacts {
  const captures: NonNullable<FunctionFacts["captures"]> = { byReference: [], byCopy: [] };
  const params = frame.variables.length;
  return finishFunction(frame, body, () => {
    for (const [root, name] of frame.captured ?? []) {
      (isByReference(name) && root !== THIS ? captures.byReference : captures.byCopy).push(root);
    }
    const owner = frame.self?.type.record?.key;
    return { at, role: "lambda", params, parent: frame.parent?.key, owner, captures, internal: true };
  });
}

export function lowerLambda(parent: Frame, lambda: LambdaExpr): Operand {
  if (parent.scratchDepth > 0) {
    parent.impure = true;
    return NOTHING;
  }
  const { scope, cleanups } = parent;
  parent.openScope();
  for (const { name, init, byReference } of lambda.captures) {
    const type = { name: "auto", pointers: 0, reference: byReference || undefined };
    if (init) declareLocal(parent, { kind: "variable", name, file: parent.file, at: lambda.at, type, init });
  }
  const frame = nestedFrame(parent, "lambda");
  // What a capture initializes belongs to the closure, whose end is not seen.
  Object.assign(parent, { scope, cleanups });

  frame.result = lambda.result ? typeIn(frame, lambda.result) : UNKNOWN_TYPE;
  for (const param of lambda.params) declareParameter(frame, param.name, param.at, typeIn(frame, param.type));
  if (lambda.clauses) recordContracts(frame, lambda.clauses, lambda.params);
  const isByReference = (name: string): boolean =>
    lambda.captures.find((capture) => capture.name === name)?.byReference ?? lambda.captureDefault === "&";
  const { captures } = finishNested(frame, lambda.at, lambda.body, isByReference);
  if (captures && lambda.captures.some(({ name, byReference }) => name === THIS && !byReference))
    captures.copiesThis = true;
  for (const name of frame.captured?.values() ?? []) {
    const isCopied = !isByReference(name) && !lambda.captures.some((capture) => capture.name === name && capture.init);
    if (isCopied)
      noteImplicitCopy(parent, evaluate(parent.scratch(), { kind: "name", at: lambda.at, name }), undefined, lambda.at);
  }
  return computed(typeWith(frame.result, { callable: true }), functionValue(frame.key));
}
