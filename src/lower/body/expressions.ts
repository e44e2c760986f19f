import type { Expr } from "../../ir/ast.js";
import type { Path, Value } from "../../ir/path.js";
import { outerOf } from "../../ir/path.js";
import { lowerCall } from "../calls/call.js";
import { destroyTemporaries } from "../calls/destruction.js";
import { construct, lowerDelete, lowerNew } from "../calls/objects.js";
import type { Type } from "../names/types.js";
import { isDirect, isPointer, isScalar, UNKNOWN_TYPE, withoutReference } from "../names/types.js";
import { noteAccess } from "./accesses.js";
import { lowerAssignment, lowerUpdate } from "./assignments.js";
import { lowerConditional, settle } from "./conditions.js";
import { lowerThrow } from "./exceptions.js";
import type { Frame } from "./frame.js";
import { lowerLambda } from "./lambdas.js";
import type { Operand } from "./operand.js";
import { computed, constant, NOTHING, operandWith, quietly, unknown } from "./operand.js";
import { lowerBinary, lowerUnary } from "./operators.js";
import { lowerIndex, lowerMember, lowerName } from "./places.js";
import { lowerStatement } from "./statements.js";

/**
 * Lowers an expression without reading the object that it names. A new value may be made directly at `into`;
 * the result's `place` then says so. With `into` null, the value is not used.
 */
export function evaluate(frame: Frame, expr: Expr, into?: Path | null): Operand {
  switch (expr.kind) {
    case "name":
      return lowerName(frame, expr);
    case "number":
      return constant(expr.value);
    case "member":
      return lowerMember(frame, expr);
    case "index":
      return lowerIndex(frame, expr);
    case "call":
      return lowerCall(frame, expr, into);
    case "unary":
      return lowerUnary(frame, expr);
    case "binary":
      return lowerBinary(frame, expr, into);
    case "assign":
      return lowerAssignment(frame, expr);
    case "update":
      return lowerUpdate(frame, expr);
    case "conditional":
      return lowerConditional(frame, expr, into);
    case "cast":
      return lowerCast(frame, typeIn(frame, expr.type), expr.operand, into);
    case "construct":
      return construct(frame, typeIn(frame, expr.type), expr.init, expr.at, into ?? undefined);
    case "list":
      for (const item of expr.items) read(frame, item.value);
      return NOTHING;
    case "new":
      return lowerNew(frame, expr, into ?? undefined);
    case "delete":
      return lowerDelete(frame, expr);
    case "throw":
      return lowerThrow(frame, expr);
    case "suspend":
      read(frame, expr.operand);
      frame.emit({ op: "suspend", at: expr.at });
      return NOTHING;
    case "statements":
      return lowerStatementExpression(frame, expr, into);
    case "lambda":
      return lowerLambda(frame, expr);
    case "opaque":
      return NOTHING;
  }
}

export function read(frame: Frame, expr: Expr, into?: Path | null): Operand {
  const operand = evaluate(frame, expr, into);
  if (operand.place !== into) noteAccess(frame, operand, expr.at, false);
  return operand;
}

export function valueOf(frame: Frame, expr: Expr): Value {
  return settle(frame, read(frame, expr), expr.at).value;
}

/** A full expression whose value is not used. */
export function discard(frame: Frame, expr: Expr): void {
  const pending = frame.temporaries.length;
  evaluate(frame, expr, null);
  destroyTemporaries(frame, pending, expr.at);
}

export function typeIn(frame: Frame, written: Extract<Expr, { kind: "cast" }>["type"]): Type {
  return frame.type(written, (operand) => evaluate(frame.scratch(), operand).type);
}

/** The value of a constant expression, if it is one. */
export function constantOf(frame: Frame, expr: Expr): number | null {
  if (expr.kind === "number") return expr.value;
  const { value } = frame.resolver.guarded(NOTHING, () => evaluate(frame.scratch(), expr));
  return typeof value === "number" ? value : null;
}

export function lowerCast(frame: Frame, type: Type, source: Expr, into?: Path | null): Operand {
  if (type.base === "void" && isDirect(type)) {
    evaluate(frame, source, null);
    return unknown(type);
  }
  const operand = type.reference ? evaluate(frame, source) : read(frame, source, into);
  if (operand.embedded !== undefined) return computed(type, outerOf(operand.embedded, type.name));
  // A cast to a type that is not known, such as a template's parameter, says less than the operand's own.
  const isVague =
    type.base === "unknown" &&
    (operand.type.record || operand.type.model) &&
    isPointer(type) === isPointer(operand.type);
  const cast = isVague ? operand.type : withoutReference(type);
  if (type.reference || (operand.place !== undefined && operand.place === into))
    return operandWith(operand, { type: cast });
  if (type.base === "bool" && isDirect(type) && typeof operand.value === "number")
    return constant(Number(operand.value !== 0), type);
  const keepsKey = isScalar(type) || type.base === "unknown";
  return computed(cast, operand.value, operand.test, keepsKey ? operand.key : undefined);
}

function lowerStatementExpression(
  frame: Frame,
  { body }: Extract<Expr, { kind: "statements" }>,
  into?: Path | null,
): Operand {
  return frame.inBlock(body.end, () => {
    const last = body.body.at(-1);
    for (const statement of body.body) {
      if (statement !== last || last.kind !== "expr") lowerStatement(frame, statement);
    }
    if (last?.kind !== "expr") return unknown(UNKNOWN_TYPE);
    // Macros yield lvalues this way, which must not count as read twice.
    const operand = into === null ? evaluate(frame, last.expr, null) : read(frame, last.expr);
    return quietly(operand);
  });
}
