import type { Op } from "../../ir/ops.js";
import type { Path } from "../../ir/path.js";
import { dataKeyOf, isWithin, lastStep, parentOf, pathOfValue, POINTEE, rootOf, UNKNOWN } from "../../ir/path.js";
import type { Procedure } from "../../link/program.js";
import { pass } from "../core.js";
import { functionsReaching } from "./callers.js";
import type { Frame } from "./frames.js";
import { callSiteAt } from "./frames.js";
import { MAX_HELPER_DEPTH, MAX_HELPER_FRAMES } from "./limits.js";

/** Something that an op, or a callee under it, does to a handle or to the object that holds one. */
export interface Ending {
  /**
   * `wait`: a wait on a handle that may be a thread's. `destroy`: the object's life ends. `pass`: the object is
   * given to a callee. `lose`: it is given to code that cannot be seen. `idle`: the caller waits for something.
   */
  how: "join" | "wait" | "detach" | "destroy" | "free" | "pass" | "lose" | "idle";
  object: Path;
  /** The global or field that the op itself names. */
  key?: string;
}

export function waitsForThread(op: Op): Path | undefined {
  if (op.op === "join") return op.thread;
  return op.op === "acquire" && op.byOrigin ? op.lock : undefined;
}

export function waitsForSignal(op: Op): boolean {
  return op.op === "await" || op.op === "wait" || (op.op === "block" && op.why === "future");
}

function frees(op: Op): boolean {
  return op.op === "access" && op.how === "free" && /^(%\d+|this)$/.test(pointerTo(op.path));
}

function pointerTo(pointee: Path): Path {
  return lastStep(pointee) === POINTEE ? (parentOf(pointee) ?? pointee) : pointee;
}

/** The functions that may join a thread, themselves or in callees. */
export const joiners = pass(({ program }) => functionsReaching(program, (op) => waitsForThread(op) !== undefined));

export const enders = pass(({ program }) =>
  functionsReaching(
    program,
    (op) => waitsForThread(op) !== undefined || waitsForSignal(op) || op.op === "detach" || op.op === "move" || frees(op),
  ),
);

/** What each op of the top frame does that may end a thread. */
export function endingsOf(top: Frame, relevant: ReadonlySet<Procedure>): Ending[][] {
  let budget = MAX_HELPER_FRAMES;
  const collect = (frame: Frame, index: number, into: Ending[]): Ending[] => {
    into.push(...ownEndings(frame, index));
    if (!callSiteAt(frame.procedure, index)?.targets.some((target) => relevant.has(target))) return into;
    if (frame.depth >= MAX_HELPER_DEPTH) return into;
    if (budget-- <= 0) return [...into, { how: "join", object: UNKNOWN }];
    for (const callee of frame.enter(index)) {
      callee.procedure.facts.ops.forEach((_, inner) => (into = collect(callee, inner, into)));
    }
    return into;
  };
  return top.procedure.facts.ops.map((_, index) => collect(top, index, []));
}

function ownEndings(frame: Frame, index: number): Ending[] {
  const op = frame.procedure.facts.ops[index];
  const ending = (how: Ending["how"], path: Path): Ending => ({ how, object: frame.object(path), key: dataKeyOf(path) });
  if (waitsForSignal(op)) return [{ how: "idle", object: UNKNOWN }];
  switch (op.op) {
    case "join":
    case "detach":
      return [ending(op.op, op.thread)];
    case "acquire":
      return op.byOrigin ? [ending("wait", op.lock)] : [];
    case "end":
      return frame.depth === 0 ? [{ how: "destroy", object: op.object }] : [];
    case "access":
      if (op.how === "container" && op.write && !op.relocates) return [ending("destroy", op.path)];
      return op.how === "free" ? [ending("free", pointerTo(op.path))] : [];
    case "move":
      return frame.depth > 0 ? [ending("lose", op.from)] : [];
    case "call": {
      const seen = frame.targetsAt(index).length > 0;
      if (seen && frame.depth > 0) return [];
      const given = (seen ? op.args : [op.self, ...op.args]).flatMap((value) => pathOfValue(value) ?? []);
      return given.map((path) => ending(seen ? "pass" : "lose", path));
    }
    default:
      return [];
  }
}

/** Whether `object` may be the handle or hold it. Elements differ only where both subscripts are constants. */
export function mayHold(object: Path, handle: Path): boolean {
  if (isWithin(handle, object)) return object !== UNKNOWN;
  if (rootOf(object) !== rootOf(handle)) return false;
  const [outer, inner] = [object, handle].map((path) => path.split("|").filter((step) => step !== POINTEE));
  return outer.every((step, at) => step === inner[at] || (step[0] === "[" && mayBeSameElement(step, inner[at])));
}

function mayBeSameElement(element: string, other: string | undefined): boolean {
  return other === undefined || (other[0] === "[" && !(/^\[\d+\]$/.test(element) && /^\[\d+\]$/.test(other)));
}
