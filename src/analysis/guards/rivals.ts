import type { Path } from "../../ir/path.js";
import { isGlobal } from "../../ir/path.js";
import type { Procedure } from "../../link/program.js";
import type { Core } from "../core.js";
import { threadModel } from "../threads/index.js";
import type { Access } from "./accesses.js";
import { findExposure } from "./exposure.js";
import type { Lapse } from "./lapses.js";

/** Functions with conflicting accesses that are compared with one lapse. */
const MAX_RIVALS = 12;

/** A field may be in a different object for each thread, so it counts only where the threads get one object. */
export function runsInTwoThreads(core: Core, procedure: Procedure, object: Path): boolean {
  const starts = threadModel(core).threadsIn(procedure);
  if (isGlobal(object)) return starts.length > 1 || starts.some(({ many }) => many);
  const objects = starts.flatMap(({ procedure: starter, binding, many }) => {
    const given = binding.closure ? "closure" : (binding.self ?? binding.args[0]);
    const shared = typeof given === "string" && !given.includes("[") ? [`${starter.id} ${given}`] : [];
    return many ? [...shared, ...shared] : shared;
  });
  return new Set(objects).size < objects.length;
}

/**
 * Whether the thread that reaches a lapse may be the one that makes every conflicting access. A thread that alone
 * changes a datum needs the lock only for the sake of other readers.
 */
export function mayOwn(core: Core, lapse: Lapse, guarded: readonly Access[]): boolean {
  const threads = threadModel(core);
  const own = new Set(threads.threadsIn(lapse.procedure).map(({ entry }) => entry));
  if (own.size === 0) return false;
  const conflicts = guarded.filter(({ write }) => write || lapse.access.write);
  const rivals = [...new Map(conflicts.map((access) => [access.procedure, access])).values()].slice(0, MAX_RIVALS);
  const isElsewhere = (rival: Access): boolean => {
    const starts = threads.threadsIn(rival.procedure);
    if (starts.length > 0) return !starts.some(({ entry }) => own.has(entry));
    const exposure = findExposure(core, rival, rival.object, () => false);
    return exposure?.kind === "api" && !exposure.inLifeCycle;
  };
  if (rivals.some(isElsewhere)) return false;
  return !(lapse.exposure.kind === "thread" && runsInTwoThreads(core, lapse.exposure.entry, lapse.access.object));
}
