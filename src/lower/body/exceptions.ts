import type { Expr, Stmt } from "../../ir/ast.js";
import type { CallOp } from "../../ir/ops.js";
import { BOOL, typeWith } from "../names/types.js";
import { discard, typeIn } from "./expressions.js";
import type { Frame } from "./frame.js";
import { Node } from "./graph.js";
import type { Operand } from "./operand.js";
import { NOTHING, objectAt } from "./operand.js";
import { lowerStatement } from "./statements.js";
import { calledName, walkStatement } from "./walk.js";

type Try = Extract<Stmt, { kind: "try" }>;

const LOCKING_NAME = /lock|acquire|release|enter|leave/i;

export function lowerThrow(frame: Frame, expr: Extract<Expr, { kind: "throw" }>): Operand {
  if (expr.operand) discard(frame, expr.operand);
  if (frame.targets.catch) frame.jumpTo(frame.targets.catch, expr.at);
  else frame.exit("throw", expr.at);
  return NOTHING;
}

/** Emits a call, and says where an exception from it would go. */
export function emitThrowingCall(frame: Frame, op: CallOp): void {
  const handler = frame.targets.catch;
  if (!handler || frame.scratchDepth > 0) {
    let cleanup = frame.cleanups;
    while (cleanup && !cleanup.protects) cleanup = cleanup.outer;
    if (frame.isCpp && !cleanup) op.unprotected = true;
    return frame.emit(op);
  }
  const [thrown, returned] = [new Node(), new Node()];
  op.caught = frame.temporary(op.at, BOOL);
  frame.emit(op);
  frame.graph.branch({ at: op.at, key: op.caught, less: false, value: 0, inverted: true }, thrown, returned);
  frame.graph.resume(thrown);
  frame.jumpTo(handler, op.at);
  frame.graph.resume(returned);
}

export function lowerTry(frame: Frame, statement: Try): void {
  const { graph, targets, scope, cleanups } = frame;
  const last = statement.finally;
  if (last) {
    frame.onExit(true, () => {
      const inner = { scope: frame.scope, targets: frame.targets };
      Object.assign(frame, { scope, targets });
      lowerStatement(frame, last);
      Object.assign(frame, inner);
    });
  }
  const [body, dispatch, after] = [new Node(), new Node(), new Node()];
  const start = graph.current;
  const { lockOps } = graph;
  const caught = statement.handlers.length > 0 ? { node: dispatch, cleanups: frame.cleanups } : targets.catch;
  frame.targets = { ...targets, leave: { node: after, cleanups: frame.cleanups }, catch: caught };
  graph.enter(body);
  lowerStatement(frame, statement.body);
  graph.jump(after);
  frame.targets = targets;
  // Where the body leaves the locks alone, it does not matter which of its steps throws.
  if (caught?.node === dispatch && graph.lockOps === lockOps && !namesLocking(statement.body)) start.other = dispatch;

  graph.resume(dispatch);
  statement.handlers.forEach(({ variable, body: handler }, index) => {
    const [chosen, passed] = [new Node(), new Node()];
    if (index < statement.handlers.length - 1) graph.branch(undefined, chosen, passed);
    else graph.jump(chosen);
    graph.resume(chosen);
    frame.inBlock(handler.end, () => {
      if (variable?.name) {
        const type = typeIn(frame, variable.type);
        const root = frame.addVariable(variable.name, variable.at, typeWith(type, { reference: false }));
        frame.bind(variable.name, root, objectAt(root, type));
      }
      lowerStatement(frame, handler);
    });
    graph.jump(after);
    graph.resume(passed);
  });
  graph.resume(after);
  frame.unwind(cleanups, last?.at ?? statement.at);
  frame.cleanups = cleanups;
}

function namesLocking(body: Stmt): boolean {
  let found = false;
  walkStatement(body, { expr: (expr) => void (found ||= LOCKING_NAME.test(calledName(expr) ?? "")) });
  return found;
}
