// Checks needs against the locks that are held, following unannotated helpers up to their callers.
import type { Path } from "../../ir/path.js";
import { functionValue, isInterface, isVague } from "../../ir/path.js";
import { lineOf } from "../../ir/place.js";
import type { Binding } from "../../link/binding.js";
import { bindingOf, substitute } from "../../link/binding.js";
import type { Procedure } from "../../link/program.js";
import type { Core } from "../core.js";
import { pass } from "../core.js";
import type { HeldLock } from "../locks.js";
import type { Need } from "./needs.js";
import { needsOf } from "./needs.js";
import { forbiddenHold, isLockPointer, standingOf } from "./standing.js";
import { isPrivate, runsAlone } from "./waivers.js";

export type { Need };

export interface Site {
  procedure: Procedure;
  op: number;
}

export interface Breach extends Site {
  need: Need;
  /** In the terms of `procedure`. */
  lock?: Path;
  /** The calls from here down to the need, this one first. Empty if the need itself stands here. */
  calls: Site[];
  /** It is held, but only shared. */
  shared?: boolean;
  /** The hold that is forbidden or too weak, or one of another lock. */
  held?: HeldLock;
}

/** The need as one function on the way up sees it. */
interface Demand extends Site {
  lock: Path | undefined;
  data: Path | undefined;
  calls: Site[];
}

/** `met`: some path holds the lock. `unmet`: none does, on the paths that count. */
type Verdict = { is: "met" | "unknown"; breaches: Breach[] } | { is: "unmet"; breaches: [Breach] };

const MAX_CALLER_DEPTH = 8;
const MAX_CALLERS_VISITED = 400;
const UNKNOWN: Verdict = { is: "unknown", breaches: [] };

export const contractBreaches = pass((core): Breach[] => {
  const breaches = new Map<string, Breach>();
  for (const need of needsOf(core)) {
    if (need.procedure.facts.modelled) continue;
    const search = new Search(core, need);
    const demand = { procedure: need.procedure, op: need.op, lock: need.lock, data: need.data, calls: [] };
    for (const breach of need.kind === "excluded" || need.kind === "no-locks" ? search.forbid(demand) : search.require(demand).breaches) {
      // A caller that lacks one lock has one thing to mend, however much the callee does under it.
      const subject = breach.calls.length > 0 ? `${breach.op} ${breach.lock}` : `${lineOf(breach.procedure.facts.ops[breach.op].at)} ${need.data} ${breach.lock}`;
      const key = `${need.kind} ${breach.procedure.index} ${subject}`;
      if (!breaches.has(key) || (need.write && breach.calls.length === 0)) breaches.set(key, breach);
    }
  }
  return [...breaches.values()];
});

class Search {
  private readonly visited = new Set<string>();

  constructor(
    private readonly core: Core,
    private readonly need: Need,
  ) {}

  require(demand: Demand): Verdict {
    const { core, need } = this;
    const { procedure, op, data, calls } = demand;
    const takesLock = need.kind !== "read-only" && need.kind !== "interlocked";
    if (core.locks.contextsAt(procedure, op).length === 0) return UNKNOWN;
    const standing = takesLock ? standingOf(core, procedure, op, demand.lock, need.mode) : { state: "open", lock: undefined, instead: undefined };
    if (standing.state === "held") return { is: "met", breaches: [] };
    const { lock } = standing;
    const object = data ?? lock;
    if (need.kind !== "wait" && (runsAlone(core, procedure, op) || (object !== undefined && !(need.stated && calls.length === 0) && isPrivate(core, procedure, op, object, lock)))) {
      return { is: "met", breaches: [] };
    }
    const breach: Breach = { need, procedure, op, calls, lock, shared: standing.state === "shared", held: standing.instead };
    const unmet: Verdict = { is: "unmet", breaches: [breach] };
    if (standing.state !== "open") return { is: calls.length > 0 ? "met" : "unknown", breaches: [breach] };

    const isStated = !!need.stated && calls.length === 0;
    const isAnnotated = procedure.contracts.some(({ kind, dialect }) => dialect !== "sparse" && (kind === "requires" || kind === "excludes" || kind === "requires-no-locks"));
    // A wait is only known to lack its lock where the whole way to it is in sight.
    const isBlind = need.kind === "wait" && (isLockPointer(lock ?? "") || isVague(lock ?? "") || core.locks.classOf(lock ?? "") === undefined || (procedure.addressTaken && !procedure.threadEntry));
    if (isAnnotated && !isStated && !isBlind) return unmet;
    const above = this.callersOf({ ...demand, lock });
    if (!above) return UNKNOWN;
    const verdicts = above.map((each) => this.require(each));
    if (isStated || verdicts.some(({ is }) => is === "met")) {
      const asEntry = procedure.threadEntry && !isStated ? [breach] : [];
      return { is: verdicts.some(({ is }) => is === "met") ? "met" : "unknown", breaches: [...asEntry, ...verdicts.flatMap(({ breaches }) => breaches)] };
    }
    if (verdicts.length > 0) return verdicts.some(({ is }) => is === "unmet") && (!isBlind || isLockPointer(lock ?? "") || verdicts.every(({ is }) => is === "unmet")) ? (isBlind ? { is: "unknown", breaches: verdicts.flatMap(({ breaches }) => breaches) } : unmet) : UNKNOWN;
    return isBlind || (need.kind === "wait" && procedure.facts.internal && !procedure.threadEntry) ? UNKNOWN : unmet;
  }

  forbid(demand: Demand): Breach[] {
    const { core, need } = this;
    const { procedure, op, lock, calls } = demand;
    const held = forbiddenHold(core, procedure, op, lock, need.callee === undefined ? need.mode : "any");
    if (held) return [{ need, procedure, op, calls, lock: held.path, held }];
    const contexts = core.locks.contextsAt(procedure, op);
    const isRestated = procedure.contracts.some((each) => (lock === undefined ? each.kind === "requires-no-locks" : each.kind === "excludes" && each.lock === lock));
    if (isRestated || contexts.some(({ dropped, when }) => dropped.length > 0 || when.some(({ range }) => range.lo === range.hi))) return [];
    const own = lock && core.locks.resolve(lock, contexts[0]);
    if (own !== undefined && (!isInterface(own) || contexts.some(({ free }) => free.includes(own)))) return [];
    return (this.callersOf({ ...demand, lock: own }, true) ?? []).flatMap((each) => this.forbid(each));
  }

  /** Undefined if the search has gone too far, or has been here. */
  private callersOf({ procedure, lock, data, calls }: Demand, certainOnly = false): Demand[] | undefined {
    const key = `${procedure.index} ${lock}`;
    const isRecursive = calls.slice(1).some((site) => site.procedure === procedure);
    if (isRecursive || calls.length >= MAX_CALLER_DEPTH || this.visited.size > MAX_CALLERS_VISITED || this.visited.has(key)) return undefined;
    this.visited.add(key);
    const at = (caller: Procedure, op: number, binding: Binding): Demand => {
      const site = { procedure: caller, op };
      return { ...site, lock: lock && substitute(lock, binding), data: data && substitute(data, binding), calls: [site, ...calls] };
    };
    if (procedure.declaredRoot) return [];
    const { parent, callers, facts } = procedure;
    const known = callers.filter(({ certain, caller }) => caller !== procedure && (certain || (!certainOnly && !parent)));
    const demands = known.map(({ caller, index, op }) => at(caller, index, bindingOf(op, caller.facts, facts)));
    if (!parent || certainOnly || procedure.threadEntry) return demands;

    // A closure that is handed to a callee runs under the locks at that call, or under the callee's own.
    const isRunLocked = callers.some(({ certain, caller, index }) => !certain && this.core.locks.contextsAt(caller, index).some(({ held }) => held.length > 0));
    if (isRunLocked) return undefined;
    const handOvers = parent.calls.filter(({ op }) => op.args.includes(functionValue(facts.key)));
    return [...demands, ...handOvers.map(({ index }) => at(parent, index, { args: [], callee: facts, closure: true }))];
  }
}
