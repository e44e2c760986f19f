// What annotations promise: the state at entry, the summary that callers get, and the exits that break them.
import type { Contract } from "../../ir/facts.js";
import type { Path } from "../../ir/path.js";
import { isWithin, RESULT } from "../../ir/path.js";
import type { Condition } from "../../ir/range.js";
import { ANY, complement, includes, meet } from "../../ir/range.js";
import type { LockIdentity } from "../identity/index.js";
import { lockAt } from "../paths/aliases.js";
import { assumeHeld, holdOf } from "../paths/holds.js";
import { MAX_OUTCOMES } from "../paths/limits.js";
import type { Run } from "../paths/run.js";
import type { State } from "../paths/state.js";
import { EMPTY_STATE, isHeld, stepsAbout } from "../paths/state.js";
import { rangeOf } from "../paths/values.js";
import type { Exit } from "./exits.js";
import type { Defect, Effect, LockEvent, Outcome, Store, Summary } from "./summary.js";

type Bound = Contract & { lock: Path };

/** sparse never checks which lock its annotations name, so they often name the wrong one. */
function binding(contracts: readonly Contract[], ...kinds: Contract["kind"][]): Bound[] {
  return contracts.filter((each): each is Bound => kinds.includes(each.kind) && each.lock !== undefined && each.dialect !== "sparse");
}

export function entryState(run: Run): State {
  const { contracts } = run.procedure;
  const sparse = contracts.filter((each): each is Bound => each.dialect === "sparse" && each.kind === "requires" && each.lock !== undefined);
  return [...binding(contracts, "requires", "releases", "converts"), ...sparse]
    .filter(({ when, vague, implicit }) => !when && !vague && !implicit)
    .reduce((state, { lock, mode, kind }) => assumeHeld(state, run.identity.canonical(lock), kind === "converts" ? "any" : mode), EMPTY_STATE);
}

/** Callers get what is promised, and what the body does to other locks on every path. */
export function withPromises(inferred: Summary, contracts: readonly Contract[], identity: LockIdentity, isBodyKnown: boolean): Summary {
  const promised = isBodyKnown
    ? binding(contracts, "acquires", "releases", "may-acquire", "converts", "asserts")
    : contracts.filter((each): each is Bound => ["acquires", "releases", "may-acquire", "converts", "asserts"].includes(each.kind) && each.lock !== undefined);
  const stores = binding(contracts, "same-lock").flatMap(({ lock, other }): Store[] => (other === undefined ? [] : [{ path: other.replace(/\|~value$/, ""), alias: lock }]));
  const returns = stores.find(({ path }) => path === RESULT)?.alias ?? inferred.returns;
  const moved = binding(contracts, "moves-lock").flatMap(({ lock, other }) => (other === undefined ? [lock] : [lock, other]));
  if (promised.length === 0 && moved.length === 0 && stores.every(({ path }) => path === RESULT)) return returns === inferred.returns ? inferred : { ...inferred, returns };

  const known = inferred.outcomes.flatMap(({ effects }) => effects);
  const isPromised = ({ path }: Effect): boolean => promised.some(({ lock, implicit }) => implicit || isWithin(path, identity.canonical(lock)) || identity.classOf(path) === identity.classOf(lock));
  const common = (inferred.outcomes[0]?.effects ?? []).filter((effect) =>
    !isPromised(effect) && inferred.outcomes.every(({ effects }) => effects.some(({ path, change }) => path === effect.path && change === effect.change)));
  const lost = moved.map((path): Effect => ({ path, change: "release", mode: "any", traits: { type: "" }, unsure: true, doubt: 0 }));
  const ownStores = inferred.outcomes.length === 1 ? inferred.outcomes[0].stores : [];
  let outcomes: Outcome[] = [{ when: [], result: ANY, effects: [...common, ...lost], stores: [...ownStores, ...stores] }];

  for (const contract of promised) {
    const { kind, lock, mode, when, vague, implicit, nonReentrant } = contract;
    const inBody = known.find(({ path }) => path === identity.canonical(lock));
    const traits = inBody?.traits ?? (nonReentrant || contract.dialect === "clang" || implicit ? { type: "" } : { type: "", recursive: "unknown" as const });
    const change = kind === "releases" ? "release" : kind === "converts" ? "cycle" : kind === "asserts" ? "assert" : "acquire";
    const effect: Effect = { path: lock, change, mode: mode === "any" && change === "acquire" ? (inBody?.mode ?? mode) : mode, traits };
    const dependsOnResult = !!when?.some(({ key }) => key === RESULT);
    if (dependsOnResult && change === "acquire" && !(inBody && !inBody.tries)) effect.tries = true;
    if (vague || kind === "may-acquire" || outcomes.length > MAX_OUTCOMES) Object.assign(effect, { unsure: true, doubt: 0 });
    const missed: Effect[] = dependsOnResult && change === "acquire" ? [{ ...effect, change: "miss" }] : [];
    outcomes = outcomes.flatMap((outcome) => split(outcome, effect.unsure ? [] : (when ?? []), effect, missed));
  }
  return { ...inferred, outcomes, returns };
}

/** The outcome where all conditions hold gets the effect; those where one fails get `otherwise`. */
function split(outcome: Outcome, conditions: readonly Condition[], effect: Effect, otherwise: readonly Effect[]): Outcome[] {
  const narrow = (from: Outcome, { key, range }: Condition): Outcome | undefined => {
    const narrowed = meet(key === RESULT ? from.result : (from.when.find((each) => each.key === key)?.range ?? ANY), range);
    if (!narrowed) return undefined;
    return key === RESULT ? { ...from, result: narrowed } : { ...from, when: [...from.when.filter((each) => each.key !== key), { key, range: narrowed }] };
  };
  const failing: Outcome[] = [];
  let holding: Outcome | undefined = outcome;
  for (const condition of conditions) {
    const from: Outcome | undefined = holding;
    if (!from) break;
    failing.push(...complement(condition.range).flatMap((range) => narrow(from, { key: condition.key, range }) ?? []));
    holding = narrow(from, condition);
  }
  const adding = (each: Outcome, effects: readonly Effect[]): Outcome => ({ ...each, effects: [...each.effects, ...effects] });
  return [...(holding ? [adding(holding, [effect])] : []), ...failing.map((each) => adding(each, otherwise))];
}

export function brokenPromises(run: Run, exits: readonly Exit[], events: readonly LockEvent[]): Defect[] {
  const { contracts, calls } = run.procedure;
  const defects: Defect[] = [];
  const isOpaque = calls.some(({ certain }) => !certain) || run.facts.ops.some((op) => op.op === "access" && op.how === "marked");
  for (const { kind, lock, when, vague, implicit } of binding(contracts, "acquires", "releases", "requires")) {
    const own = run.identity.canonical(lock);
    const key = run.identity.classOf(own);
    const isTouched = events.some(({ path }) => path === own || (key !== undefined && run.identity.classOf(path) === key));
    const isOverruled = (other: Contract["kind"]): boolean => binding(contracts, other).some((each) => each.lock === lock);
    if (vague || (!isTouched && (isOpaque || implicit)) || (kind === "requires" && isOverruled("releases")) || (kind === "releases" && isOverruled("acquires"))) continue;
    for (const { op, state, throws } of exits) {
      if (throws || when?.some((condition) => !includes(condition.range, rangeOf(state, condition.key)))) continue;
      const path = lockAt(run, state, lock);
      const hold = holdOf(state, path);
      const mayBeIt = state.holds.some((each) => each !== hold && each.depth !== 0 && (each.unsure || run.identity.classOf(each.path) === key));
      if (hold?.unsure || mayBeIt || (when && kind !== "acquires" && !hold)) continue;
      const isKept = !!hold && isHeld(hold);
      const exit = run.facts.ops[op] as { at: number; how: "return" | "end" };
      const steps = [...stepsAbout(state, path), { kind: exit.how, at: exit.at }];
      if (isKept === (kind === "releases")) defects.push({ kind: isKept ? "leak" : "missing-acquire", op, path: own, detail: "contract", steps });
    }
  }
  return defects;
}
