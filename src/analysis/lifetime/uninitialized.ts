// Locks that are used without having been set up.
import type { DataShape } from "../../ir/facts.js";
import type { DataKey, Path } from "../../ir/path.js";
import { dataKeyOf, isGlobal, isLocal, isWithin, ownerOfField, pathOfValue, rootOf, variableIndex } from "../../ir/path.js";
import type { Place } from "../../ir/place.js";
import type { Procedure } from "../../link/program.js";
import type { Core } from "../core.js";
import { pass } from "../core.js";
import { mayRevive } from "./destruction.js";
import { lifeEvents } from "./events.js";
import { searchOnward } from "./onward.js";

export interface UninitializedUse {
  procedure: Procedure;
  op: number;
  lock: Path;
  /** Nothing in the program sets it up, rather than nothing before this use. */
  never: boolean;
  /** Where the lock is declared, or its memory allocated. */
  origin: Place;
}

export const uninitializedUses = pass((core): UninitializedUse[] => {
  const early = core.program.procedures.flatMap((procedure) => usesOfFreshLocks(core, procedure));
  const reported = new Set(early.map(({ lock }) => dataKeyOf(lock)));
  return [...early, ...usesOfForgottenLocks(core).filter(({ lock }) => !reported.has(dataKeyOf(lock)))];
});

function shapeOf({ program }: Core, { facts }: Procedure, lock: Path): DataShape | undefined {
  const key = dataKeyOf(lock);
  if (key !== undefined) return program.fields.get(key) ?? program.globals.get(key);
  return isLocal(lock) && !lock.includes("|") ? facts.variables[variableIndex(lock)] : undefined;
}

/** A lock in a local or in memory allocated here, taken before anything could have set it up. */
function usesOfFreshLocks(core: Core, procedure: Procedure): UninitializedUse[] {
  const { facts, index } = procedure;
  const found: UninitializedUse[] = [];
  for (const { op, kind, path } of core.locks.summaries.results[index].events) {
    const taken = facts.ops[op];
    const lock = taken.op === "acquire" && !taken.guard ? taken.lock : path;
    const shape = kind !== "release" && isLocal(lock) ? shapeOf(core, procedure, lock) : undefined;
    if (!shape?.needsInit || shape.initialized || found.some((each) => each.lock === lock)) continue;
    const root = rootOf(lock);
    const variable = facts.variables[variableIndex(root)];
    if (/[*&]|\|[~!]/.test(lock) || variable.reference) continue;
    const start = variable.kind === "pointer" ? facts.ops.findIndex((each) => each.op === "allocate" && each.object === root) : -1;
    const made = facts.ops[start];
    const isRaw = made?.op === "allocate" ? !made.constructed && (!made.zeroed || shape.needsInit === "always") : variable.kind !== "pointer" && variable.kind !== "unknown" && !variable.initialized;
    const isSetUpOnSomePath = facts.ops.some((_, at) => at > start && at < op && mayRevive(core, procedure, at, lock));
    if (isRaw && !isSetUpOnSomePath && searchOnward(facts, start, (at) => (at === op ? "found" : undefined)) !== undefined) {
      found.push({ procedure, op, lock, never: false, origin: { file: facts.file, at: (made ?? variable).at } });
    }
  }
  return found;
}

/** A global or field that needs a call to set it up, where the program makes the object and never that call. */
function usesOfForgottenLocks(core: Core): UninitializedUse[] {
  const { program, locks } = core;
  const firstUses = new Map<DataKey, UninitializedUse>();
  for (const procedure of program.procedures) {
    for (const { op, kind, path } of locks.summaries.results[procedure.index].events) {
      const taken = procedure.facts.ops[op];
      const lock = taken.op === "acquire" && !taken.guard ? taken.lock : path;
      const key = kind === "acquire" ? dataKeyOf(lock) : undefined;
      if (key === undefined || firstUses.has(key)) continue;
      const shape = shapeOf(core, procedure, lock);
      const file = isGlobal(key) ? program.globals.get(key)?.file : program.records.get(ownerOfField(key))?.file;
      if (shape?.needsInit === "always" && !shape.initialized && !shape.reference && !program.globals.get(key)?.extern && file !== undefined) {
        firstUses.set(key, { procedure, op, lock, never: true, origin: { file, at: shape.at } });
      }
    }
  }
  for (const { lock } of program.initializedLocks) firstUses.delete(lock);
  for (const events of lifeEvents(core)) for (const { kind, path } of events) if (kind === "init") firstUses.delete(dataKeyOf(path) ?? "");
  if (firstUses.size === 0 || program.skipped.length > program.procedures.length / 100) return [];

  const made = new Set<string>();
  for (const { type, kind, extern, initialized } of program.globals.values()) if (kind === "record" && !extern && !initialized) made.add(type);
  for (const procedure of program.procedures) discount(core, procedure, firstUses, made);
  return [...firstUses].filter(([key]) => isGlobal(key) || made.has(ownerOfField(key))).map(([, use]) => use);
}

/** Notes the types that a function makes, and drops the locks that it may set up in ways that are not followed. */
function discount({ locks }: Core, { facts, calls, index }: Procedure, uses: Map<DataKey, UninitializedUse>, made: Set<string>): void {
  const drop = (path: Path | undefined): void => void (path !== undefined && uses.delete(dataKeyOf(path) ?? ""));
  const dropWithin = (type: string): void => {
    for (const key of uses.keys()) if (!isGlobal(key) && ownerOfField(key) === type) uses.delete(key);
  };
  if (facts.role === "constructor" && facts.owner) made.add(facts.owner);
  for (const { kind, type, initialized, reference, name } of facts.variables.slice(facts.params)) {
    if (kind === "record" && !initialized && !reference && name !== "") made.add(type);
  }
  for (const op of facts.ops) {
    if (op.op === "allocate") made.add(facts.variables[variableIndex(op.object)]?.type ?? "");
    else if (op.op === "copy") dropWithin(op.type);
    else if (op.op === "assign" && !op.to.endsWith("~lock") && typeof op.value === "string" && op.value[0] === "&" && op.to.includes("::")) drop(op.value.slice(1));
    else if (op.op === "assign" && !isWithin(op.to, "return")) drop(op.to);
  }
  const { events } = locks.summaries.results[index];
  for (const { op, index: at, certain } of calls) {
    if (events.some((each) => each.op === at)) continue;
    for (const value of op.args) {
      if (typeof value === "string" && value[0] === "&") drop(value.slice(1));
      const variable = certain || typeof value !== "string" ? undefined : facts.variables[variableIndex(pathOfValue(value) as Path)];
      if (variable && /init|setup|create|open/i.test(op.callee)) dropWithin(variable.type);
    }
  }
}
