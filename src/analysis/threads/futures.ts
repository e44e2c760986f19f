import type { Path } from "../../ir/path.js";
import { RESULT } from "../../ir/path.js";
import type { Procedure } from "../../link/program.js";
import { pass } from "../core.js";
import { threadScopes } from "./scopes.js";
import type { Thread } from "./thread.js";

/** Tasks whose future dies in the statement that makes it. That waits for the task, so nothing runs beside it. */
export const discardedFutures = pass((core): Thread[] =>
  [...threadScopes(core).values()].flatMap(({ threads, top }) =>
    threads.filter(({ launch, handles }) => launch.op.future && isDiscarded(top.procedure, handles.at(-1) ?? RESULT)),
  ),
);

function isDiscarded({ facts }: Procedure, future: Path): boolean {
  return facts.ops.some((op) => op.op === "discard" && op.object === future);
}
