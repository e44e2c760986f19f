import type { Path } from "../../ir/path.js";
import { functionOfValue, rootOf, UNKNOWN } from "../../ir/path.js";
import { bindingOf, substitute } from "../../link/binding.js";
import type { CallSite, Procedure } from "../../link/program.js";
import type { Core } from "../core.js";
import type { Site } from "../threads/index.js";
import type { Hold } from "./holds.js";
import { holdModel } from "./holds.js";
import { lifetimes } from "./lifetime.js";
import { MAX_CALLERS_SEARCHED } from "./limits.js";
import { leavesLockingToCallers, suggestsLifeCycle } from "./names.js";

/** A way to reach an op with its object shared and no lock that protects it. */
export interface Exposure {
  entry: Procedure;
  /** `api`: other programs can call it. `callback`: its address is taken, and its callers' locks are not known. */
  kind: "thread" | "api" | "callback";
  /** From the entry down. */
  calls: CallSite[];
  /** A caller on the way holds some other lock. */
  underOtherLock: boolean;
  /** A function on the way has a name that suggests set-up or tear-down. */
  inLifeCycle: boolean;
}

interface Node extends Omit<Exposure, "kind"> {
  object: Path | undefined;
}

/** The most convincing way in which callers reach `site` with no hold that `protects`. */
export function findExposure(
  core: Core,
  site: Site,
  object: Path | undefined,
  protects: (hold: Hold) => boolean,
): Exposure | undefined {
  const lives = lifetimes(core);
  const holds = holdModel(core);
  if (lives.isUnshared(site.procedure, site.index, object)) return undefined;
  const inLifeCycle = suggestsLifeCycle(site.procedure);
  const queue: Node[] = [{ entry: site.procedure, calls: [], object, underOtherLock: false, inLifeCycle }];
  const seen = new Set([site.procedure]);
  let best: Exposure | undefined;
  for (const node of queue) {
    if (best && weakness(best) <= weakness({ ...node, kind: "thread" })) continue;
    const sites = node.entry.callers.length > 0 ? node.entry.callers : handOvers(node.entry);
    let protectedCalls = 0;
    for (const call of sites) {
      const held = holds.at(call.caller, call.index);
      if (held.some(protects)) protectedCalls++;
      else if (!seen.has(call.caller) && seen.size < MAX_CALLERS_SEARCHED) {
        const passed = objectInCaller(node.object, call, node.entry);
        if (lives.isUnshared(call.caller, call.index, passed)) continue;
        seen.add(call.caller);
        queue.push({
          entry: call.caller,
          calls: [call, ...node.calls],
          object: passed,
          underOtherLock: node.underOtherLock || held.length > 0,
          inLifeCycle: node.inLifeCycle || suggestsLifeCycle(call.caller),
        });
      }
    }
    const kind = entryKind(node.entry, protectedCalls > 0);
    if (kind && (!best || weakness({ ...node, kind }) < weakness(best))) best = { ...node, kind };
  }
  return best;
}

/** A callee's object as its caller names it. */
export function objectInCaller(object: Path | undefined, call: CallSite, callee: Procedure): Path | undefined {
  if (object === undefined) return undefined;
  const passed = substitute(object, bindingOf(call.op, call.caller.facts, callee.facts));
  return rootOf(passed) === UNKNOWN ? undefined : passed;
}

function weakness({ kind, underOtherLock, inLifeCycle }: Exposure): number {
  return Number(kind === "callback") + Number(underOtherLock) + 2 * Number(inLifeCycle);
}

function entryKind(procedure: Procedure, someCallerLocks: boolean): Exposure["kind"] | undefined {
  const { facts, callers } = procedure;
  if (procedure.threadEntry) return "thread";
  if (procedure.declaredRoot) return "api";
  if (facts.role === "lambda" || someCallerLocks || leavesLockingToCallers(procedure)) return undefined;
  const isPublic = !facts.internal && (facts.access ?? "public") === "public";
  // An interface's own wrappers call it in a circle, which says nothing of who else does.
  if (facts.role === "method" && isPublic && !callers.some(({ certain }) => certain)) return "api";
  if (callers.length > 0) return undefined;
  return procedure.addressTaken ? "callback" : isPublic ? "api" : undefined;
}

/** The calls that are given a lambda and take no lock around it: it runs under its maker's locks at most. */
function handOvers(procedure: Procedure): CallSite[] {
  const { parent, facts } = procedure;
  const given = parent?.calls.filter(({ op }) => op.args.some((value) => functionOfValue(value) === facts.key)) ?? [];
  return given.filter(({ targets }) => !targets.some(callsUnknownCode));
}

function callsUnknownCode(procedure: Procedure): boolean {
  return procedure.calls.some(({ op }) => op.pointer !== undefined);
}
