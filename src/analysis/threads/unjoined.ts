import type { Op } from "../../ir/ops.js";
import type { DataKey, Path } from "../../ir/path.js";
import { dataKeyOf, fieldName, isFieldStep, isIndirectStep, isWithin, ownerOfField, pathOfValue } from "../../ir/path.js";
import type { Program } from "../../link/program.js";
import { spellKey } from "../../link/spelling.js";
import type { Core } from "../core.js";
import { pass } from "../core.js";
import { mayHold } from "./endings.js";
import { flowOf } from "./flow.js";
import type { Site } from "./model.js";
import type { Scope } from "./scopes.js";
import { threadScopes } from "./scopes.js";
import type { Thread } from "./thread.js";
import { DETACHED, ENDED, isRunning, namesSameObject, NOT_STARTED, RUNNING } from "./thread.js";

/** A thread whose handle is lost while it is joinable, which ends the program. */
export type Unjoined =
  /** `site` ends the life of `object`, which is or holds the handle. */
  | { how: "destroyed"; thread: Thread; site: Site; object: Path }
  /** The start of `next` assigns over the handle. */
  | { how: "replaced"; thread: Thread; next: Thread }
  /** Nothing in the program joins or detaches the field that holds it. */
  | { how: "never-joined"; thread: Thread; field: DataKey };

export const unjoinedThreads = pass((core): Unjoined[] => {
  const scopes = [...threadScopes(core).values()];
  const found = new Map<Op, Unjoined>();
  const add = (unjoined: Unjoined | undefined): void => {
    const op = unjoined && (unjoined.how === "replaced" ? unjoined.next : unjoined.thread).launch.op;
    if (op && !found.has(op)) found.set(op, unjoined);
  };
  for (const scope of scopes) {
    for (const thread of scope.threads) {
      if (thread.launch.op.onDestroy !== "terminate" || thread.handles.length === 0) continue;
      add(neverJoined(core, thread) ?? replaced(thread, scope) ?? destroyed(thread));
    }
  }
  return [...found.values()];
});

function isJoinable(thread: Thread, index: number): boolean {
  return isRunning(thread, index) && !(thread.states[index] & DETACHED);
}

function destroyed(thread: Thread): Unjoined | undefined {
  const { top, handles, states } = thread;
  const handle = handles[handles.length - 1];
  // A handle that a lambda captures, or whose address is taken, may be joined out of sight.
  const shape = top.shapeOf(handle);
  if (shape && "escapes" in shape && handle[0] === "#" && !handle.includes("::")) return undefined;
  // A single handle that this function starts itself is followed exactly, so one path without the join is enough.
  const isExact = handles.length === 1 && thread.starter === top && /^#\d+$/.test(handle);
  const index = top.procedure.facts.ops.findIndex((op, at) => {
    const object = op.op === "discard" || (op.op === "end" && top.shapeOf(op.object)?.name) ? op.object : undefined;
    if (object === undefined || !owns(object, handle)) return false;
    if (isJoinable(thread, at)) return !(states[at] & NOT_STARTED) || !isJoinedSomewhere(thread);
    return isExact && states[at] === (RUNNING | ENDED) && isJoinedUnderOneTest(thread);
  });
  const op = top.procedure.facts.ops[index];
  return op && "object" in op && op.object !== undefined
    ? { how: "destroyed", thread, site: { procedure: top.procedure, index }, object: op.object }
    : undefined;
}

/** Whether a handle dies with a local: no pointer or reference leads from one to the other. */
function owns(object: Path, handle: Path): boolean {
  return isWithin(handle, object) && !handle.slice(object.length).split("|").some(isIndirectStep);
}

/** With a conditional start and a conditional join, the two conditions may well agree. */
function isJoinedSomewhere({ states }: Thread): boolean {
  return states.some((bits) => bits & ENDED);
}

function isJoinedUnderOneTest({ top: { procedure }, handles }: Thread): boolean {
  const flow = flowOf(procedure);
  const uses = procedure.facts.ops.flatMap((op, at) => (pathsReleasedBy(op).includes(handles[0]) ? [at] : []));
  return uses.length === 1 && procedure.facts.ops[uses[0]].op === "join" && !flow.inLoop(uses[0]);
}

function replaced(thread: Thread, { threads, endings }: Scope): Unjoined | undefined {
  const handle = thread.handles[thread.handles.length - 1];
  const next = threads.find((later) => {
    if (later.handles.at(-1) !== handle || !assignsOver(later) || !isJoinable(thread, later.index)) return false;
    if (endings[later.index].some(({ how, object }) => (how === "join" || how === "detach") && mayHold(object, handle))) return false;
    return namesSameObject(thread, handle, later.index) && !isConditional(later, thread);
  });
  return next && { how: "replaced", thread, next };
}

function assignsOver({ launch, starter }: Thread): boolean {
  if (launch.op.replaces) return true;
  return starter.procedure.facts.ops.some((op) => op.op === "move" && op.replaces && op.from === launch.op.handle);
}

/** Whether a test that the earlier start has not passed, or that it may have changed, decides on the later one. */
function isConditional(later: Thread, earlier: Thread): boolean {
  const sites = [{ frame: later.starter, index: later.launch.index }, ...[...later.starter.lineage()].flatMap((f) => f.origin ?? [])];
  return sites.some(({ frame, index }) => {
    const flow = flowOf(frame.procedure);
    const tests = flow.branchesTo(index).filter(({ ofLoop }) => !ofLoop).length;
    if (frame.id > 0 || later === earlier) return tests > 0;
    return tests > 0 && (earlier.states[index] & NOT_STARTED) !== 0;
  });
}

function neverJoined(core: Core, thread: Thread): Unjoined | undefined {
  const handle = thread.handles[thread.handles.length - 1];
  const field = dataKeyOf(handle);
  if (field === undefined || !isFieldStep(field) || isIndirectStep(field)) return undefined;
  const released = releasedFields(core);
  if (released.has(field)) return undefined;
  const record = ownerOfField(field);
  const isOwnClass = handle.startsWith("this|") && thread.top.procedure.facts.owner === record;
  const mayBeJoined = released.has(`?::${fieldName(field)}`) || hasUnseenDestructor(thread.top.names.program, record);
  return isOwnClass && !mayBeJoined ? { how: "never-joined", thread, field } : undefined;
}

function hasUnseenDestructor({ procedures, skipped }: Program, record: string): boolean {
  const isDestructor = (key: string): boolean => spellKey(key).startsWith(`${spellKey(record)}::~`);
  if (skipped.some(({ key }) => isDestructor(key))) return true;
  return procedures.some(({ calls }) => calls.some(({ op, targets }) => targets.length === 0 && isDestructor(op.callee)));
}

/** The fields that are joined, detached, moved or passed on anywhere. */
export const releasedFields = pass(({ program: { procedures } }): ReadonlySet<DataKey> => {
  const fields = new Set<DataKey>();
  for (const { facts } of procedures) {
    if (facts.owner === undefined && !facts.ops.some(({ op }) => op === "join" || op === "detach")) continue;
    for (const path of facts.ops.flatMap(pathsReleasedBy)) fields.add(dataKeyOf(path) ?? "");
    // A join of something unnamed, such as an iterator's element, may be of any field that its function touches.
    if (!facts.ops.some((op) => (op.op === "join" || op.op === "detach") && !dataKeyOf(op.thread))) continue;
    for (const op of facts.ops) if (op.op === "access") fields.add(dataKeyOf(op.path) ?? "");
  }
  return fields;
});

function pathsReleasedBy(op: Op): Path[] {
  if (op.op === "join" || op.op === "detach") return [op.thread];
  if (op.op === "move") return [op.from];
  if (op.op === "assign") return [pathOfValue(op.value) ?? []].flat();
  return op.op === "call" ? [op.self, ...op.args].flatMap((value) => pathOfValue(value) ?? []) : [];
}
