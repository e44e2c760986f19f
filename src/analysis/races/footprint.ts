import type { DataShape } from "../../ir/facts.js";
import type { AccessOp } from "../../ir/ops.js";
import type { Path } from "../../ir/path.js";
import { isIndirectStep, isVague, isWithin, lastStep, parentOf, POINTEE, rebase, rootOf } from "../../ir/path.js";
import type { Core } from "../core.js";
import { joiners, waitsForThread } from "../threads/endings.js";
import { flowOf } from "../threads/flow.js";
import { callSiteAt, COPY, definitionsOf, Frame } from "../threads/frames.js";
import { argumentsOf, entriesOf } from "../threads/scopes.js";
import type { Thread } from "../threads/thread.js";
import { MAX_CALL_DEPTH, MAX_FRAMES, MAX_TOUCHES_PER_OBJECT } from "./limits.js";

/** An access, with the calls that lead to it. */
export interface Touch {
  /** In the top frame's terms. */
  path: Path;
  op: AccessOp;
  frame: Frame;
  index: number;
}

const SYNCHRONIZING = new Set<DataShape["kind"]>(["lock", "guard", "condition", "thread", "future", "synchronized"]);

/** The objects that some code touches which another thread could also name. */
export class Footprint {
  readonly touches = new Map<Path, Touch[]>();
  /** Everything written, whether or not the write can race. */
  readonly written = new Set<Path>();

  add(touch: Touch): void {
    const known = this.touches.get(touch.path) ?? [];
    const alike = known.filter(({ op }) => op.write === touch.op.write);
    if (alike.length < MAX_TOUCHES_PER_OBJECT) this.touches.set(touch.path, [...known, touch]);
  }

  /** Pairs of touches on the same memory, one of them a write. The first of each is from this footprint. */
  *conflictsWith(other: Footprint): Generator<[Touch, Touch]> {
    yield* this.within(other, true);
    for (const [theirs, ours] of other.within(this, false)) yield [ours, theirs];
  }

  /** Pairs where this footprint's touch is on a part of the other's object or, if `orSame`, on that object. */
  private *within(other: Footprint, orSame: boolean): Generator<[Touch, Touch]> {
    for (const [path, ours] of this.touches) {
      for (let whole = orSame ? path : embedder(path); whole !== undefined; whole = embedder(whole)) {
        for (const theirs of other.touches.get(whole) ?? []) {
          if (whole !== path && (theirs.op.how || theirs.frame.shapeOf(theirs.op.path)?.kind !== "record")) continue;
          if (this.redirects(path) || other.redirects(path)) continue;
          for (const touch of ours) if (touch.op.write || theirs.op.write) yield [touch, theirs];
        }
      }
    }
  }

  /** Whether a pointer on the way to an object is changed, so that equal paths need not be one object. */
  private redirects(path: Path): boolean {
    for (let pointer = parentOf(path); pointer !== undefined; pointer = parentOf(pointer)) {
      if (this.written.has(pointer) && !isIndirectStep(lastStep(pointer)) === pointer.startsWith("#")) return true;
    }
    return false;
  }
}

/** The object that has this one as a field or element of its own. */
function embedder(path: Path): Path | undefined {
  const parent = parentOf(path);
  return parent === undefined || isIndirectStep(lastStep(parent)) || lastStep(path) === POINTEE ? undefined : parent;
}

/** Collects accesses through calls, within one budget. */
export class Walker {
  private budget = MAX_FRAMES;

  /** `firstOwn`: frames from this one on belong to the walk, so their locals are private. */
  constructor(
    private readonly core: Core,
    private readonly firstOwn: number,
  ) {}

  static ofThread(core: Core, thread: Thread): Footprint {
    const { starter, launch, entries, given } = thread;
    const walker = new Walker(core, starter.names.frames.length);
    const origin = { frame: starter, index: launch.index, spawned: true } as const;
    const frames = entries.length === 1 ? [new Frame(starter.names, entries[0], given, origin, false)] : [];
    return walker.walk(frames, new Footprint(), true);
  }

  /** What one op touches, itself or in callees. */
  ofOp(frame: Frame, index: number): Footprint {
    const footprint = new Footprint();
    return this.walk(this.visit(frame, index, footprint, false), footprint, false);
  }

  /** What a function touches before it joins any thread. */
  ofFunction(frame: Frame): Footprint {
    return this.walk([frame], new Footprint(), false);
  }

  private walk(pending: Frame[], footprint: Footprint, intoThreads: boolean): Footprint {
    const seen = new Set<string>();
    for (const frame of pending) {
      const { index, facts, contracts } = frame.procedure;
      const key = `${index} ${frame.given?.self} ${frame.given?.args.join()} ${this.isUnderLock(frame)}`;
      if (seen.has(key) || contracts.some(({ kind }) => kind === "single-threaded")) continue;
      seen.add(key);
      const flow = flowOf(frame.procedure);
      const joins = this.joinsIn(frame);
      for (let at = 0; at < facts.ops.length; at++) {
        if (joins.some((join) => flow.precedes(join, at))) continue;
        pending.push(...this.visit(frame, at, footprint, intoThreads));
      }
    }
    return footprint;
  }

  /** Records an access, and gives the frames that any other op enters. */
  private visit(frame: Frame, index: number, footprint: Footprint, intoThreads: boolean): Frame[] {
    const { ops } = frame.procedure.facts;
    const op = ops[index];
    if (op.op === "access") this.record(frame, index, op, footprint);
    if (this.budget <= 0 || frame.depth >= MAX_CALL_DEPTH) return [];
    if (op.op === "spawn" && intoThreads) {
      const entries = entriesOf(this.core.program, frame, op);
      if (entries.length !== 1) return [];
      this.budget--;
      const given = argumentsOf(frame, op, entries[0]);
      return [new Frame(frame.names, entries[0], given, { frame, index, spawned: true }, false)];
    }
    if (op.op !== "call" || ops[index - 1]?.op === "once" || frame.targetsAt(index).length !== 1) return [];
    this.budget--;
    return frame.call(index);
  }

  private record(frame: Frame, index: number, op: AccessOp, footprint: Footprint): void {
    if (op.how === "method" || op.how === "free" || (op.how === "reference" && !isReadUnseen(frame, index, op))) return;
    const path = op.how === "container" ? containerAt(frame, op.path) : frame.location(firstSwept(frame, index, op.path));
    if (!this.isShared(frame, path)) return;
    if (op.write) footprint.written.add(path);
    if (op.how === "marked" || isVague(path) || synchronizes(frame.shapeOf(op.path))) return;
    footprint.add({ path, op, frame, index });
  }

  private isShared({ names }: Frame, path: Path): boolean {
    if (path[0] === "?" || path.includes("!") || path.includes(COPY) || path.startsWith("fn:")) return false;
    return (names.ownerOf(path)?.id ?? 0) < this.firstOwn && !names.program.globals.get(rootOf(path))?.threadLocal;
  }

  /** The ops that wait for a thread which this walk did not start itself. */
  private joinsIn(frame: Frame): number[] {
    const mayJoin = joiners(this.core);
    if (!mayJoin.has(frame.procedure)) return [];
    return frame.procedure.facts.ops.flatMap((op, index) => {
      const handle = waitsForThread(op);
      if (handle === undefined) {
        return callSiteAt(frame.procedure, index)?.targets.some((target) => mayJoin.has(target)) ? [index] : [];
      }
      const isLock = op.op === "acquire" && this.core.locks.originOf(handle) !== undefined;
      const isOwn = frame.procedure.facts.ops.some((own) => own.op === "spawn" && isWithin(own.handle ?? "", handle));
      return isLock || (isOwn && handle[0] === "#") ? [] : [index];
    });
  }

  private isUnderLock({ origin }: Frame): boolean {
    if (!origin || origin.spawned) return false;
    const contexts = this.core.locks.contextsAt(origin.frame.procedure, origin.index);
    return contexts.some(({ held }) => held.length > 0) || this.isUnderLock(origin.frame);
  }
}

/** A value that is lent as const to a function with no body in sight is surely read. Other callees speak for themselves. */
function isReadUnseen(frame: Frame, index: number, { write, path }: AccessOp): boolean {
  const kind = frame.shapeOf(path)?.kind;
  if (write || (kind !== "container" && kind !== "scalar")) return false;
  return frame.procedure.calls.find((site) => site.index > index)?.targets.length === 0;
}

/** A container's method may be called through a pointer, which shares its path. */
function containerAt(frame: Frame, path: Path): Path {
  const throughPointer = lastStep(path) !== POINTEE && (path.endsWith("*") || frame.shapeOf(path)?.kind === "pointer");
  return throughPointer ? frame.location(rebase(path, `|${POINTEE}`)) : frame.location(path);
}

/** A loop that counts from a constant and touches every element touches the first, whichever thread runs it. */
function firstSwept({ procedure, id }: Frame, index: number, path: Path): Path {
  if (id === 0 || !path.includes("[#")) return path;
  const flow = flowOf(procedure);
  return path.replace(/\[(#\d+)\]/g, (element, counter: string) => {
    const definitions = definitionsOf(procedure, counter).filter((at) => procedure.facts.ops[at].op === "assign");
    const start = definitions.findLast((at) => flow.precedes(at, index));
    const first = start === undefined ? undefined : procedure.facts.ops[start];
    const [innermost] = flow.branchesTo(index);
    const counts = innermost?.ofLoop && definitions.some((at) => at !== start && flow.sharesLoop(index, at));
    return counts && first?.op === "assign" && typeof first.value === "number" ? `[${first.value}]` : element;
  });
}

function synchronizes(shape: DataShape | undefined): boolean {
  return shape !== undefined && (SYNCHRONIZING.has(shape.kind) || !!shape.holds || /atomic/i.test(shape.type));
}
