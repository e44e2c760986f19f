// Where locks are set up, destroyed and freed, by a function itself or by the functions that it calls.
import type { Path } from "../../ir/path.js";
import { isInterface, isVague, parentOf, POINTEE } from "../../ir/path.js";
import { bindingOf, substitute } from "../../link/binding.js";
import type { Procedure } from "../../link/program.js";
import { pass } from "../core.js";
import { dominatorsOfLastExit } from "../paths/survey.js";

export interface LifeEvent {
  op: number;
  /** `free`: the path is that of the object whose memory goes. */
  kind: "init" | "destroy" | "free";
  path: Path;
  /** How many calls down it happens. */
  depth: number;
}

const NONE: readonly LifeEvent[] = [];
const MAX_DEPTH = 3;
const MAX_PASSED_ON = 8;

/** By procedure index. Callers learn of a destruction only if it happens on the callee's main path. */
export const lifeEvents = pass(({ program, locks }): (readonly LifeEvent[])[] => {
  const own = new Array<readonly LifeEvent[]>(program.procedures.length).fill(NONE);
  const passedOn = own.slice();
  for (const procedure of program.components.flat()) {
    const { facts, calls, index } = procedure;
    const events: LifeEvent[] = [];
    facts.ops.forEach((op, at) => {
      if (op.op === "init") events.push({ op: at, kind: "init", path: op.lock, depth: 0 });
      else if (op.op === "access" && op.how === "free") events.push({ op: at, kind: "free", path: op.path.endsWith(POINTEE) ? (parentOf(op.path) as Path) : op.path, depth: 0 });
      else if (op.op === "destroy" && (!op.byOrigin || locks.originOf(op.lock)?.endsWith("mutex"))) events.push({ op: at, kind: "destroy", path: op.lock, depth: 0 });
    });
    for (const { op, index: at, targets, certain } of calls) {
      for (const { kind, path, depth } of certain ? passedOn[targets[0].index] : NONE) {
        events.push({ op: at, kind, path: substitute(path, bindingOf(op, facts, targets[0].facts)), depth: depth + 1 });
      }
    }
    if (events.length === 0) continue;
    own[index] = events.sort((a, b) => a.op - b.op);
    passedOn[index] = visibleToCallers(procedure, events);
  }
  return own;
});

function visibleToCallers({ facts }: Procedure, events: readonly LifeEvent[]): LifeEvent[] {
  const nameable = events.filter(({ path, depth }) => depth < MAX_DEPTH && isInterface(path) && !isVague(path));
  if (nameable.every(({ kind }) => kind === "init")) return nameable.slice(0, MAX_PASSED_ON);
  const main = [...dominatorsOfLastExit(facts)].map((block) => facts.blocks[block]);
  // A function with other ways out, or one that unlocks first, does not simply destroy.
  const isSimple = facts.ops.filter((op) => op.op === "exit").length <= 2 && !facts.ops.some((op) => op.op === "release" || (op.op === "access" && op.how === "marked"));
  const hasCalls = (before: number): boolean => facts.ops.some((op, at) => at < before && op.op === "call" && /unlock|release|dec|put|ref|sub/i.test(op.callee));
  const isCertain = ({ op, path }: LifeEvent): boolean =>
    isSimple && !hasCalls(op) && main.some(({ from, to }) => op >= from && op < to) && !events.some((each) => each.kind === "init" && each.path === path);
  return nameable.filter((event) => event.kind === "init" || isCertain(event)).slice(0, MAX_PASSED_ON);
}
