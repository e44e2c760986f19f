import type { SpawnOp } from "../../ir/ops.js";
import type { Value } from "../../ir/path.js";
import { functionOfValue, functionValue } from "../../ir/path.js";
import { POSITIVE, ZERO } from "../../ir/range.js";
import type { Effect } from "../../models/library.js";
import { settle } from "../body/conditions.js";
import type { Frame } from "../body/frame.js";
import type { Operand } from "../body/operand.js";
import { computed, operandWith, pathOf } from "../body/operand.js";
import { someExpr } from "../body/walk.js";
import { BOOL, isCallable, modelOf, recordOf } from "../names/types.js";
import type { Type } from "../names/types.js";
import { callValue, functionsIn, keyOf } from "./call.js";
import type { ModelCall } from "./effects.js";
import { noteImplicitCopy } from "./objects.js";
import { isExpr, siteOf } from "./site.js";

export function applyThreadEffect(call: ModelCall, effect: Effect): void {
  const { frame, site } = call;
  const { at } = site;
  switch (effect.do) {
    case "spawn":
      return spawn(call, effect);
    case "signal":
    case "await":
      return frame.emit({ op: effect.do, at, object: pathOf(call.operand(effect.object)) });
    case "join":
    case "detach":
      return frame.emit({ op: effect.do, at, thread: pathOf(call.operand(effect.thread)) });
    case "joinable":
      call.value = computed(BOOL, `${pathOf(call.operand(effect.thread))}|~joinable`);
      return;
    case "block":
      return frame.emit({
        op: "block",
        at,
        why: effect.why,
        name: site.name,
        ...(site.self && { object: pathOf(site.self) }),
      });
    case "invoke": {
      const { targets } = frame;
      // Nothing may come between the mark and its call.
      frame.targets = {};
      const rest = call.operands.slice(effect.run).map((operand) => operandWith(operand, { quiet: true as const }));
      const callable = operandWith(call.operand(effect.run), { quiet: true as const });
      if (effect.once) frame.emit({ op: "once", at });
      const result = callValue(frame, callable, siteOf(at, "", rest, effect.once ? null : site.into));
      const op = frame.graph.current.ops.at(-1);
      if (op?.op === "call" && isMethod(call, effect.run) && op.args.length > 0) op.self = op.args.shift();
      if (!effect.once) call.value = result;
      frame.targets = targets;
    }
  }
}

/** Whether an argument names a non-static member function, also inside a `bind`. */
function isMethod({ frame, site }: ModelCall, position: number): boolean {
  const argument = site.args[position - 1];
  return (
    !!argument &&
    isExpr(argument) &&
    argument.kind !== "lambda" &&
    someExpr(argument, (part) => {
      if (part.kind !== "unary" || part.op !== "&" || part.operand.kind !== "name") return false;
      const [method] = functionsIn(frame.resolver.values(part.operand.name, frame.scope));
      return !!method?.scope.record && !method.declaration.static;
    })
  );
}

function methodValue(frame: Frame, type: Type, name: string): Value {
  const [method] = functionsIn(frame.resolver.member(type, name)?.entities);
  return method ? functionValue(keyOf(frame, method)) : null;
}

function spawn(call: ModelCall, effect: Extract<Effect, { do: "spawn" }>): void {
  const { frame, site, operands } = call;
  const { at } = site;
  const pass = (operand: Operand): Value =>
    operand.lent && operand.place ? `&${operand.place}` : settle(frame, operand, at).value;
  const op: SpawnOp = { op: "spawn", at, run: null, args: [] };

  if (typeof effect.run === "number") {
    const position = runPosition(call, effect.run, effect.data === "rest");
    if (position === undefined) return;
    const run = call.operand(position);
    const data =
      effect.data === "rest" ? operands.slice(position) : (effect.data ?? []).map((index) => call.operand(index));
    op.args = [...(run.bound ?? []), ...data].map(pass);
    for (const operand of data) if (!operand.lent) noteImplicitCopy(frame, operand, undefined, at);
    op.run = run.value;
    if (recordOf(run.type) && functionOfValue(run.value) === undefined) {
      op.run = methodValue(frame, run.type, "operator()");
      op.self = pass(run);
    } else if (isMethod(call, position)) op.self = op.args.shift() ?? null;
  } else if (site.self) {
    op.run = methodValue(frame, site.self.type, effect.run.method);
    op.self = site.self.pointee ? site.self.value : `&${pathOf(site.self)}`;
  }

  if (effect.handle !== undefined) {
    const handle = call.operand(effect.handle);
    const model = modelOf(handle.type);
    op.handle = pathOf(handle);
    if (model?.kind === "thread" && model.onDestroy) op.onDestroy = model.onDestroy;
    if (model?.kind === "future") Object.assign(op, { future: true, onDestroy: "join" });
  }
  if (
    site.into !== null &&
    typeof effect.run === "number" &&
    !site.self &&
    !effect.joins &&
    effect.handle !== "result"
  ) {
    // A call that fills in a handle returns an error number; one that gives none returns whether it succeeded.
    op.outcome = { result: call.result(), success: effect.handle === undefined ? POSITIVE : ZERO };
  }
  if (effect.many) op.many = true;
  if (effect.joins) op.joins = true;
  if (effect.detached) op.detached = true;
  frame.emit(op);
}

/** A launch policy or a thread's attributes may come first. A deferred task is no thread. */
function runPosition({ site, operands }: ModelCall, stated: number, mayShift: boolean): number | undefined {
  const first = site.args[stated - 1];
  if (!mayShift || !first || !isExpr(first) || isCallable(operands[stated - 1].type)) return stated;
  const names = (pattern: RegExp): boolean =>
    someExpr(first, (part) => part.kind === "name" && pattern.test(part.name));
  if (names(/launch::deferred$/) && !names(/launch::async$/)) return undefined;
  const isPolicy =
    names(/\blaunch::/) ||
    (!operands[stated - 1].type.record && !!operands[stated]?.type.callable && operands[stated - 1].quiet !== true);
  return isPolicy ? stated + 1 : stated;
}
