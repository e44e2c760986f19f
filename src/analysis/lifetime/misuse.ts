// Locks and guards that cannot exclude anyone: copies, temporaries, and those of one call or one thread.
import type { Op } from "../../ir/ops.js";
import type { Path } from "../../ir/path.js";
import { GUARD_LOCK, isGlobal, isLocal, isWithin, pathOfValue, rootOf, variableIndex } from "../../ir/path.js";
import type { Place } from "../../ir/place.js";
import type { Procedure } from "../../link/program.js";
import type { Core } from "../core.js";
import { pass } from "../core.js";
import { lifeEvents } from "./events.js";

type OpOf<Name> = Extract<Op, { op: Name }>;

export const lockCopies = pass((core): { procedure: Procedure; copy: OpOf<"copy"> }[] =>
  core.program.procedures.flatMap((procedure) => {
    const { facts, index } = procedure;
    return facts.ops.flatMap((copy, at) => {
      if (copy.op !== "copy" || facts.modelled) return [];
      const inits = lifeEvents(core)[index].filter(({ kind }) => kind === "init");
      const isSetUpAnew = inits.some(({ op, path }) => op > at && (isWithin(path, copy.to ?? "") || path.includes(`${copy.type}::`)));
      // A template, or a local that is being filled in, has no lock in use.
      const isUnused = isLocal(copy.from)
        ? facts.variables[variableIndex(rootOf(copy.from))].kind !== "pointer" && !isWithinAny(copy.from, [...inits, ...core.locks.summaries.results[index].events])
        : !!core.program.globals.get(rootOf(copy.from))?.const;
      return isSetUpAnew || isUnused || !isEverTaken(core, copy.type) ? [] : [{ procedure, copy }];
    });
  }),
);

function isWithinAny(whole: Path, events: readonly { path: Path }[]): boolean {
  return events.some(({ path }) => isWithin(path, whole));
}

/** The types of the locks that are taken, and of the records on the way to them. */
const takenTypes = pass(({ program }): Set<string> => {
  const types = new Set<string>();
  for (const { facts } of program.procedures) {
    for (const op of facts.ops) {
      if (op.op === "acquire") types.add(op.traits.type);
      const path = op.op === "acquire" || op.op === "init" ? op.lock : op.op === "assign" && op.to.endsWith(GUARD_LOCK) ? pathOfValue(op.value) : undefined;
      for (const step of path?.split("|") ?? []) types.add(step.slice(0, Math.max(0, step.lastIndexOf("::"))));
    }
  }
  return types;
});

function isEverTaken(core: Core, type: string, depth = 0): boolean {
  if (takenTypes(core).has(type)) return true;
  const record = depth < 2 ? core.program.records.get(type) : undefined;
  const parts = record ? [...record.bases, ...record.fields.filter(({ kind }) => kind === "record").map((field) => field.type)] : [];
  return parts.some((part) => (core.locks.isLockType(part) || record?.bases.includes(part)) && isEverTaken(core, part, depth + 1));
}

export const unnamedGuards = pass(({ program, locks }): { procedure: Procedure; discard: OpOf<"discard">; lock: Path; isConstructed: boolean }[] =>
  program.procedures.flatMap((procedure) =>
    procedure.facts.ops.flatMap((discard, at) => {
      if (discard.op !== "discard") return [];
      const maker = discard.maker === undefined ? undefined : program.resolve(discard.maker, procedure);
      if (discard.is !== "guard" && !(maker && locks.makesGuard(maker))) return [];
      // A guard that only adopts or defers takes nothing, so nothing was meant to stay locked.
      const isOwnSite = (site: number): boolean => site >= 0 && procedure.facts.ops[site].at >= discard.at;
      const held = locks.contextsAt(procedure, at).flatMap((context) => context.held).findLast(({ site }) => isOwnSite(site));
      return held ? [{ procedure, discard, lock: held.path, isConstructed: !maker || maker.facts.role === "constructor" }] : [];
    }),
  ),
);

export interface IneffectiveLock {
  procedure: Procedure;
  op: number;
  lock: Path;
  per: "call" | "thread";
  declared: Place;
}

export const ineffectiveLocks = pass((core): IneffectiveLock[] => {
  const { program, locks } = core;
  const found: IneffectiveLock[] = [];
  const seen = new Set<string>();
  for (const procedure of program.procedures) {
    const { facts, index } = procedure;
    for (const { op, kind, path: lock } of locks.summaries.results[index].events) {
      if (kind !== "acquire" || lock.includes("|") || facts.modelled) continue;
      const global = isGlobal(lock) ? program.globals.get(lock) : undefined;
      const variable = isLocal(lock) ? facts.variables[variableIndex(lock)] : undefined;
      const isNew = variable?.kind === "pointer" && !variable.reassigned && facts.ops.some((each) => each.op === "allocate" && each.object === lock);
      const isLocalLock = !!variable && !variable.reference && variable.name !== "" && variableIndex(lock) >= facts.params &&
        (variable.kind === "lock" || (variable.kind === "record" && locks.isLockType(variable.type)) || isNew);
      const shape = global?.threadLocal && global.kind !== "pointer" ? global : isLocalLock ? variable : undefined;
      if (!shape || seen.size === seen.add(global ? lock : `${index}${lock}`).size) continue;
      const isPassedOn = global ? program.procedures.some((each) => isShared(core, each, lock)) : isShared(core, procedure, lock);
      if (!isPassedOn && protectsSomething(core, procedure, lock)) {
        found.push({ procedure, op, lock, per: global ? "thread" : "call", declared: { file: global?.file ?? facts.file, at: shape.at } });
      }
    }
  }
  return found;
});

/** Whether another thread could get at the lock, or the variable may stand for another. */
function isShared({ program, locks }: Core, procedure: Procedure, lock: Path): boolean {
  const { facts, index } = procedure;
  const names = (value: unknown): boolean => typeof value === "string" && isWithin(pathOfValue(value) as Path, lock);
  const { events } = locks.summaries.results[index];
  const isCaptured = isLocal(lock) && program.procedures.some(({ parent, facts: { captures } }) =>
    parent === procedure && [...(captures?.byReference ?? []), ...(captures?.byCopy ?? [])].includes(lock));
  return isCaptured || facts.ops.some((op, at) => {
    if (op.op === "spawn") return names(op.self) || op.args.some(names);
    if (op.op === "assign") return (names(op.value) && !op.to.endsWith(GUARD_LOCK)) || (op.to === lock && op.value !== null);
    if (op.op === "copy") return op.to === lock;
    if (op.op !== "call") return false;
    return op.result === lock || (op.args.some(names) && !events.some((each) => each.op === at && each.kind !== "inner"));
  });
}

function protectsSomething({ locks }: Core, procedure: Procedure, lock: Path): boolean {
  const { events } = locks.summaries.results[procedure.index];
  return procedure.facts.ops.some((op, at) => {
    const isWork = op.op === "wait" || (op.op === "access" && !isLocal(op.path)) || (op.op === "call" && !events.some((each) => each.op === at && each.path === lock));
    return isWork && locks.contextsAt(procedure, at).some(({ held }) => held.some(({ path }) => path === lock));
  });
}
