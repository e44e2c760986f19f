import type { Expr } from "../../ir/ast.js";
import type { Effect } from "../../models/library.js";
import { branchOn } from "../body/conditions.js";
import { evaluate } from "../body/expressions.js";
import type { Frame } from "../body/frame.js";
import { Node } from "../body/graph.js";
import type { Operand } from "../body/operand.js";
import { NOTHING, pathOf } from "../body/operand.js";
import { objectOf } from "../body/places.js";
import { fittingModel, methodModel } from "./call.js";
import type { Argument, Site } from "./site.js";
import { isExpr } from "./site.js";

/** The path goes on only where the claim holds. A claim about a lock is kept as such. */
export function lowerAssertion(frame: Frame, claim: Argument | undefined, negated: boolean, site: Site): Operand {
  if (!claim || !isExpr(claim)) return NOTHING;
  if (claim.kind === "unary" && claim.op === "!") return lowerAssertion(frame, claim.operand, !negated, site);
  if (
    claim.kind === "binary" &&
    (claim.op === "==" || claim.op === "!=") &&
    claim.right.kind === "number" &&
    claim.right.value === 0
  ) {
    if (assertsLockState(frame, claim.left, negated !== (claim.op === "=="), site)) return NOTHING;
  }
  if (claim.kind === "name" && claim.name === "NO_COMPETING_THREADS" && !negated)
    frame.emit({ op: "competing", at: site.at, competing: false });
  if (claim.kind === "binary" && claim.op === (negated ? "||" : "&&")) {
    lowerAssertion(frame, claim.left, negated, site);
    return lowerAssertion(frame, claim.right, negated, site);
  }
  if (!assertsLockState(frame, claim, negated, site)) {
    const [holds, fails] = [new Node(), new Node()];
    branchOn(frame, claim, negated ? fails : holds, negated ? holds : fails);
    frame.graph.resume(holds);
  }
  return NOTHING;
}

function assertsLockState(frame: Frame, claim: Expr, negated: boolean, { at }: Site): boolean {
  if (claim.kind !== "call") return false;
  const { callee, args } = claim;
  const scratch = frame.scratch();
  const entity = callee.kind === "name" ? frame.resolver.values(callee.name, frame.scope)[0] : undefined;
  const object = callee.kind === "member" ? objectOf(scratch, callee).type : undefined;
  const model =
    entity?.kind === "model-function"
      ? fittingModel(entity.models, args.length)
      : callee.kind === "member"
        ? methodModel(object?.model?.methods, callee.name, args.length)
        : undefined;
  const query = model?.effects.find((effect): effect is Extract<Effect, { do: "is-held" }> => effect.do === "is-held");
  if (!query) return false;
  const subject = typeof query.lock === "number" ? args[query.lock - 1] : undefined;
  const lock = subject
    ? evaluate(frame, subject)
    : query.lock === "this" && callee.kind === "member"
      ? objectOf(frame, callee)
      : undefined;
  const isNegated = negated !== !!query.negated;
  frame.emit({
    op: "assert-held",
    at,
    mode: query.mode ?? "any",
    ...(lock && { lock: pathOf(lock) }),
    ...(isNegated && { negated: true }),
    ...(query.checked && { checked: true }),
  });
  return true;
}
