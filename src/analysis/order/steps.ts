import type { Place } from "../../ir/place.js";
import type { Procedure } from "../../link/program.js";
import { spellPath } from "../../link/spelling.js";
import type { Core } from "../core.js";
import type { HeldLock } from "../locks.js";
import type { Step } from "../step.js";
import type { Site } from "../threads/index.js";
import type { Effect, Encounter } from "./effects.js";
import type { Link } from "./links.js";
import type { Nesting } from "./nestings.js";

/** The steps that lead to an op, and how many calls deep that op is. */
export interface Approach {
  steps: Step[];
  site: Site;
  depth: number;
}

export function placeOf({ procedure, index }: Site): Place {
  return { file: procedure.facts.file, at: procedure.facts.ops[index].at };
}

/** The effect as the op that really has it sees it. */
export function sourceOf<T>(effect: Effect<T>): Effect<T> {
  let source = effect;
  while (source.via) source = source.via.effect;
  return source;
}

/** Every call on the way from an effect's op to its source. */
function callsOf<T>(effect: Effect<T>): Link[] {
  const calls: Link[] = [];
  for (let { via } = effect; via; via = via.effect.via) {
    const { link } = via;
    calls.push(...(link.relay ? [...link.relay.calls, { ...link, ...link.relay.invoked }] : [link]));
  }
  return calls;
}

function callSteps(calls: readonly Link[]): Step[] {
  return calls.map((call, depth) => ({ ...placeOf(call), kind: "call", depth, name: call.target.facts.name }));
}

export function approachEffect<T>(effect: Effect<T>): Approach {
  const steps = callSteps(callsOf(effect));
  return { steps, site: sourceOf(effect), depth: steps.length };
}

export function holdingSteps({ locks }: Core, procedure: Procedure, held: HeldLock): Step[] {
  if (held.site >= 0) return locks.acquisition(procedure, held.site, held.path);
  const { file, at } = procedure.facts;
  return [{ file, at, kind: "held-on-entry", depth: 0, name: spellPath(held.path, procedure) }];
}

/** How the lock comes to be held, then the calls down to the op that waits. */
export function approachEncounter<T>(core: Core, encounter: Encounter<T>, callers: readonly Link[] = []): Approach {
  const { effect, held, holder, calls } = encounter;
  const steps = callSteps([...callers, ...callsOf(effect)]);
  const depth = steps.length;
  const holding = holdingSteps(core, holder.procedure, held);
  const level = callers.length + calls.length;
  steps.splice(level, 0, ...holding.map((step) => ({ ...step, depth: step.depth + level })));
  return { steps, site: sourceOf(effect), depth };
}

export function approachNesting(core: Core, { origin, callers }: Nesting): Approach {
  return approachEncounter(core, origin, callers);
}
