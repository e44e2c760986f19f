// How one lock stands at one op.
import type { Mode } from "../../ir/clauses.js";
import type { Path } from "../../ir/path.js";
import { GUARD_LOCK, isIndirectStep, isInterface, isLocal, isVague, lastStep, rootOf, variableIndex } from "../../ir/path.js";
import type { Procedure } from "../../link/program.js";
import type { Core } from "../core.js";
import type { HeldLock, LockContext } from "../locks.js";

/** `shared`: held, but not as exclusively as is needed. `open`: only callers could hold it. */
export interface Standing {
  state: "held" | "shared" | "free" | "open";
  lock: Path | undefined;
  /** The hold that is too weak, or one of another lock that may have been meant. */
  instead?: HeldLock;
}

/** A pointer to a lock, which may be any of those that have a name. */
export function isLockPointer(path: Path): boolean {
  return isIndirectStep(lastStep(path)) || path.endsWith(GUARD_LOCK) || path.endsWith(")");
}

function mayBeSame({ locks }: Core, { facts }: Procedure, needed: Path, held: Path): boolean {
  if (needed === held) return true;
  const key = locks.classOf(needed);
  if (key !== locks.classOf(held)) return (isLockPointer(needed) && !isLockPointer(held)) || (key === undefined && isLocal(needed) && isLocal(held)) || (locks.classOf(held) === undefined && isLocal(held));
  const isChanging = (path: Path): boolean => isVague(path) || path.includes("!") || (isLocal(path) && facts.variables[variableIndex(rootOf(path))].kind !== "record" &&
    (!!facts.variables[variableIndex(rootOf(path))].reassigned || !isLocal(path === needed ? held : needed)));
  return isChanging(needed) || isChanging(held);
}

export function standingOf(core: Core, procedure: Procedure, index: number, written: Path | undefined, mode: Mode): Standing {
  const standings = core.locks.contextsAt(procedure, index).map((context) => standingIn(core, procedure, context, written, mode));
  for (const state of ["free", "shared", "open"]) {
    const worst = standings.find((each) => each.state === state);
    if (worst) return worst;
  }
  return { state: "held", lock: standings[0]?.lock };
}

function standingIn(core: Core, procedure: Procedure, context: LockContext, written: Path | undefined, mode: Mode): Standing {
  const { locks, program } = core;
  if (written === undefined) return { state: context.held.length > 0 ? "held" : "open", lock: undefined };
  const lock = locks.resolve(written, context);
  const holds = context.held.filter(({ path }) => mayBeSame(core, procedure, lock, path));
  if (lock === "?" || holds.some((hold) => hold.unsure || mode !== "exclusive" || hold.mode === "exclusive")) return { state: "held", lock };
  const isCovered = context.held.some((hold) => hold.mode === "exclusive" &&
    program.declared.some((each) => each.kind === "covers" && each.covered === locks.classOf(lock) && each.lock === locks.classOf(hold.path)));
  if (isCovered) return { state: "held", lock };
  if (holds.length > 0) return { state: "shared", lock, instead: holds[0] };
  const isOwnGuard = written.endsWith(GUARD_LOCK) && isLocal(written);
  const isFree = context.free.includes(lock) || isOwnGuard || (!isInterface(lock) && !isVague(lock) && !isLockPointer(lock));
  return { state: isFree ? "free" : "open", lock, instead: context.held.findLast(({ unsure }) => !unsure) };
}

/** A lock that is surely held on some path: `lock`, or with none named, any. */
export function forbiddenHold({ locks }: Core, procedure: Procedure, index: number, lock: Path | undefined, mode: Mode): HeldLock | undefined {
  for (const context of locks.contextsAt(procedure, index)) {
    const path = lock && locks.resolve(lock, context);
    const hold = context.held.find((each) => !each.unsure && (path === undefined || (each.path === path && !isVague(path))) && (mode === "any" || mode === each.mode));
    if (hold) return hold;
  }
  return undefined;
}
