import { dataKeyOf, rootOf } from "../../ir/path.js";
import type { Core } from "../core.js";
import { flowOf } from "../threads/flow.js";
import type { Scope } from "../threads/scopes.js";
import type { Thread } from "../threads/thread.js";
import { isRunning, namesSameObject, poolOf } from "../threads/thread.js";
import type { Footprint, Touch } from "./footprint.js";
import { Walker } from "./footprint.js";
import type { Ordering } from "./ordering.js";
import { routeOf } from "./ordering.js";
import { partnersOf } from "./residents.js";

/** Two accesses to one object that nothing keeps apart. The first is a started thread's. */
export type Conflict = [Touch, Touch];

/** Compares each thread of a function with whatever runs beside it. */
export function* conflictsIn(core: Core, scope: Scope, ordering: Ordering): Generator<Conflict> {
  for (const conflict of new Search(core, scope, ordering).candidates()) {
    if (!ordering.separates(...conflict)) yield conflict;
  }
}

class Search {
  private readonly ofThreads = new Map<Thread, Footprint>();
  private readonly ofOps = new Map<number, Footprint>();
  private readonly firstOwn: number;
  private readonly walker: Walker;

  constructor(
    private readonly core: Core,
    private readonly scope: Scope,
    private readonly ordering: Ordering,
  ) {
    this.firstOwn = scope.top.names.frames.length;
    this.walker = new Walker(core, this.firstOwn);
  }

  *candidates(): Generator<Conflict> {
    for (const thread of this.scope.threads) {
      if (thread.entries.length !== 1) continue;
      yield* this.withItself(thread);
      yield* this.withOtherThreads(thread);
      yield* this.withStarter(thread);
      yield* this.withPartners(thread);
    }
  }

  private *withItself(thread: Thread): Generator<Conflict> {
    const startedAgain = isRunning(thread, thread.index) && !this.isStartedOnce(thread);
    if (!(thread.launch.many || startedAgain) || poolOf(thread)?.serial) return;
    const footprint = this.footprintOf(thread);
    for (const conflict of footprint.conflictsWith(footprint)) {
      const { path } = conflict[0];
      const isOuter = (thread.top.names.ownerOf(path)?.id ?? 0) === 0;
      if (isOuter && (thread.launch.many || namesSameObject(thread, path, thread.index))) yield conflict;
    }
  }

  private *withOtherThreads(thread: Thread): Generator<Conflict> {
    for (const later of this.scope.threads) {
      if (later === thread || later.entries.length !== 1 || !isRunning(thread, later.index)) continue;
      if (poolOf(thread)?.serial && poolOf(thread)?.pool === poolOf(later)?.pool) continue;
      if (this.mayEndAt(thread, later.index) || this.startsOnlyIfIdle(later)) continue;
      yield* this.between(thread, this.footprintOf(later), later.index);
    }
  }

  private *withStarter(thread: Thread): Generator<Conflict> {
    const { top } = this.scope;
    for (const [index, op] of top.procedure.facts.ops.entries()) {
      if ((op.op !== "access" && op.op !== "call") || !isRunning(thread, index)) continue;
      if (this.footprintOf(thread).touches.size === 0) return;
      if (this.scope.threads.some((other) => other.index === index && this.startsOnlyIfIdle(other))) continue;
      let footprint = this.ofOps.get(index);
      if (!footprint) this.ofOps.set(index, (footprint = this.walker.ofOp(top, index)));
      yield* this.between(thread, footprint, index);
    }
  }

  private *withPartners(thread: Thread): Generator<Conflict> {
    if (thread.launch.calls.length > 1) return;
    const walker = new Walker(this.core, this.firstOwn);
    for (const { frame, certain } of partnersOf(this.core, thread)) {
      const own = this.footprintOf(thread);
      if (own.touches.size === 0) return;
      for (const conflict of own.conflictsWith(walker.ofFunction(frame))) {
        if (certain || this.isMeantToOverlap(conflict)) yield conflict;
      }
    }
  }

  private *between(thread: Thread, other: Footprint, index: number): Generator<Conflict> {
    for (const conflict of this.footprintOf(thread).conflictsWith(other)) {
      if (namesSameObject(thread, conflict[0].path, index)) yield conflict;
    }
  }

  private footprintOf(thread: Thread): Footprint {
    let footprint = this.ofThreads.get(thread);
    if (!footprint) this.ofThreads.set(thread, (footprint = Walker.ofThread(this.core, thread)));
    return footprint;
  }

  /** Whether an op that finds the thread running may join it before it starts another. */
  private mayEndAt(thread: Thread, index: number): boolean {
    return !poolOf(thread) && this.scope.endings[index].some(({ how }) => how === "join" || how === "wait");
  }

  /** A start that stands under a test may be one that is made only if no thread runs yet. */
  private isStartedOnce(thread: Thread): boolean {
    const branches = flowOf(thread.top.procedure).branchesTo(thread.index);
    const keepsOneHandle = thread.handles.some((handle) => !handle.includes("[") && rootOf(handle)[0] !== "#");
    const isTested = keepsOneHandle && branches.some(({ ofLoop }) => !ofLoop);
    return isTested || this.mayEndAt(thread, thread.index) || this.startsOnlyIfIdle(thread);
  }

  private startsOnlyIfIdle({ starter, launch, handles }: Thread): boolean {
    if (starter.id === 0 || !handles.some((handle) => dataKeyOf(handle) && !handle.includes("["))) return false;
    const tests = flowOf(starter.procedure).branchesTo(launch.index).flatMap(({ test }) => test ?? []);
    return tests.some(({ key }) => key.includes("::"));
  }

  /**
   * An operation that nothing in the program calls might be meant for before the start or after the join. It is
   * not if it sets the flag that the thread's loop tests, or works on a container that the loop changes too, or
   * if either side takes a lock for the object.
   */
  private isMeantToOverlap([inThread, beside]: Conflict): boolean {
    const route = routeOf(inThread).filter(({ sameThread }) => sameThread);
    if (!route.some(({ frame, index }) => flowOf(frame.procedure).inLoop(index))) return false;
    const flow = flowOf(inThread.frame.procedure);
    const isStopFlag = flow.decidesLoop(inThread.index) && flow.blockAt(inThread.index)?.test?.key === inThread.op.path;
    if (isStopFlag && beside.op.write) return true;
    if (inThread.op.write && beside.op.write && beside.op.how === "container") return true;
    return inThread.op.write && this.ordering.around(beside).holds.length > 0;
  }
}
