import { pass } from "../core.js";
import { isLocalVariable } from "./assignments.js";
import { threadScopes } from "./scopes.js";
import type { Thread } from "./thread.js";
import { handleOf, isRunning } from "./thread.js";

/** Tasks whose future dies in the statement that makes it. That waits for the task, so nothing runs beside it. */
export const discardedFutures = pass((core): Thread[] =>
  [...threadScopes(core).values()].flatMap(({ threads }) => threads.filter(isDiscarded)),
);

function isDiscarded(task: Thread): boolean {
  const { top, launch } = task;
  const future = handleOf(task);
  if (!launch.op.future || !isLocalVariable(future)) return false;
  const shape = top.shapeOf(future);
  if (shape?.name !== "" || shape.kind !== "future") return false;
  return top.procedure.facts.ops.some((op, at) => op.op === "end" && op.object === future && isRunning(task, at));
}
