// Locks that are destroyed too early.
import type { Path } from "../../ir/path.js";
import { isVague, isWithin, mentions, pathOfValue, rootOf } from "../../ir/path.js";
import type { Procedure } from "../../link/program.js";
import type { Core } from "../core.js";
import { pass } from "../core.js";
import type { HeldLock } from "../locks.js";
import type { LifeEvent } from "./events.js";
import { lifeEvents } from "./events.js";
import { searchOnward } from "./onward.js";

export interface HeldDestruction {
  procedure: Procedure;
  event: LifeEvent;
  held: HeldLock;
}

export interface LateUse {
  procedure: Procedure;
  event: LifeEvent;
  lock: Path;
  use: number;
}

/** Whether the event ends the life of `lock`, which may be a part of what is freed. */
function ends({ kind }: LifeEvent, path: Path, lock: Path): boolean {
  return !isVague(path) && (kind === "destroy" ? lock === path : isWithin(lock, path) && !/[*&]|\|[~!]/.test(lock.slice(path.length)));
}

function heldAt({ locks }: Core, procedure: Procedure, event: LifeEvent): HeldLock | undefined {
  const isReleasedFirst = (lock: Path): boolean => locks.summaries.results[procedure.index].events.some(({ op, kind, path }) => op === event.op && kind === "release" && path === lock);
  for (const context of locks.contextsAt(procedure, event.op)) {
    const path = locks.resolve(event.path, context);
    const held = context.held.find((hold) => !hold.unsure && !hold.traits.excludesNobody && ends(event, path, hold.path) && !isReleasedFirst(hold.path));
    if (held) return held;
  }
  return undefined;
}

function* endings(core: Core): Generator<[Procedure, LifeEvent]> {
  const events = lifeEvents(core);
  for (const procedure of core.program.procedures) {
    if (procedure.facts.modelled || core.locks.summaries.results[procedure.index].events.length === 0) continue;
    for (const event of events[procedure.index]) if (event.kind !== "init") yield [procedure, event];
  }
}

export const heldDestructions = pass((core): HeldDestruction[] => {
  const found: HeldDestruction[] = [];
  for (const [procedure, event] of endings(core)) {
    const held = heldAt(core, procedure, event);
    if (held && !found.some((each) => each.procedure === procedure && each.held.path === held.path)) found.push({ procedure, event, held });
  }
  return found;
});

export const lateUses = pass((core): LateUse[] => {
  const { locks } = core;
  const found: LateUse[] = [];
  for (const [procedure, event] of endings(core)) {
    const [context] = locks.contextsAt(procedure, event.op);
    if (!context || heldAt(core, procedure, event)) continue;
    const path = locks.resolve(event.path, context);
    const uses = locks.summaries.results[procedure.index].events.filter((each) => each.op > event.op && each.kind !== "release" && ends(event, path, each.path));
    if (uses.length === 0) continue;
    const use = searchOnward(procedure.facts, event.op, (op) => {
      if (mayRevive(core, procedure, op, event.path)) return "stop";
      return uses.some((each) => each.op === op) ? "found" : undefined;
    });
    const lock = uses.find(({ op }) => op === use)?.path;
    if (use !== undefined && lock !== undefined && !found.some((each) => each.procedure === procedure && each.use === use)) found.push({ procedure, event, lock, use });
  }
  return found;
});

/** Whether the op may set the lock up, or make its name mean another. */
export function mayRevive(core: Core, procedure: Procedure, index: number, lock: Path): boolean {
  const op = procedure.facts.ops[index];
  const affects = (path: Path | undefined): boolean => path !== undefined && (isWithin(lock, path) || (path[0] === "#" && mentions(lock, path)));
  const key = core.locks.classOf(core.locks.resolve(lock));
  if (lifeEvents(core)[procedure.index].some((each) => each.op === index && each.kind === "init" && (isWithin(each.path, lock) || core.locks.classOf(core.locks.resolve(each.path)) === key))) return true;
  switch (op.op) {
    case "assign":
      return affects(op.to);
    case "access":
      return op.write && op.how !== "free" && affects(op.path.replace(/\|~value$/, ""));
    case "allocate":
      return affects(op.object);
    case "copy":
      return affects(op.to);
    case "call": {
      const isHanded = [op.self, ...op.args].some((value) => affects(pathOfValue(value)));
      const takesIt = core.locks.summaries.results[procedure.index].events.some((each) => each.op === index);
      return affects(op.result) || (!takesIt && (isHanded || rootOf(lock)[0] === ":"));
    }
    default:
      return false;
  }
}
