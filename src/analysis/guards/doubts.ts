import { isFieldStep, isGlobal, isLocal } from "../../ir/path.js";
import type { Core } from "../core.js";
import { areSiblings } from "./inference.js";
import type { Lapse } from "./lapses.js";
import { suggestsStartOrStop } from "./names.js";
import { mayOwn } from "./rivals.js";
import type { Discipline } from "./verdicts.js";

interface Case extends Discipline {
  core: Core;
  lapse: Lapse;
}

/** What keeps a lapse from being sure, and how much. The costly tests come last. */
const DOUBTS = {
  "few-keep-it": { weight: 1, applies: ({ keepers, breakers }) => breakers > 2 && breakers * 2 > keepers },
  "foreign-lock": { weight: 1, applies: (subject) => !showsBond(subject) },
  "never-written-under-it": {
    weight: 1,
    applies: ({ example, lapse }) => !example.write && lapse.instead?.kind !== "shared",
  },
  "held-by-callers-only": {
    weight: 1,
    applies: ({ guarded, lock, lapse }) =>
      lapse.calls.length === 0 &&
      guarded.every(({ holds, procedure }) => procedure.facts.access !== "private" && !procedure.facts.internal &&
        !holds.some((hold) => hold.lock === lock && hold.source !== "callers")),
  },
  "unknown-callers": { weight: 1, applies: ({ lapse }) => lapse.exposure.kind === "callback" },
  "passes-duty-on": {
    weight: 1,
    applies: ({ lapse: { procedure, calls } }) => {
      const helper = calls.at(0)?.targets[0].facts;
      return procedure.callers.length === 0 && helper !== undefined && !helper.internal && helper.role === "function";
    },
  },
  "life-cycle": { weight: 2, applies: ({ lapse }) => lapse.exposure.inLifeCycle },
  "set-once": {
    weight: 1,
    applies: ({ datum, guarded, lapse }) =>
      datum.shape.kind === "pointer" && !datum.pointee && !lapse.access.write &&
      guarded.every(({ write, procedure }) => !write || suggestsStartOrStop(procedure)),
  },
  "handed-over": {
    weight: 2,
    applies: ({ bond, lapse }) => bond !== "sibling" && lapse.calls.length === 0 && isLocal(lapse.access.object),
  },
  "other-lock": {
    weight: 1,
    applies: ({ core, lock, guarded, lapse: { instead, exposure } }) => {
      if (instead?.kind !== "other-lock") return exposure.underOtherLock;
      const other = instead.hold.lock;
      const isUsedWithIt = guarded.some(({ write, holds }) => write && holds.some((hold) => hold.lock === other));
      return isUsedWithIt || !areSiblings(core, other, lock);
    },
  },
  "element-taken-out": {
    weight: 1,
    applies: ({ datum, guarded, lapse: { access } }) =>
      datum.shape.kind === "container" && access.path.includes("|[") && !access.write &&
      guarded.some(({ procedure, index }) => procedure === access.procedure && index < access.index),
  },
  "private-argument": {
    weight: 1,
    applies: ({ lapse }) => lapse.instead?.kind === "other-object" && lapse.exposure.calls.length > 1,
  },
  "lock-free-elsewhere": { weight: 2, applies: ({ hasMarked }) => hasMarked },
  "guessed-use": {
    weight: 1,
    applies: ({ lapse, example }) => [lapse.access, example].some(({ how }) => how === "method" || how === "reference"),
  },
  "tested-again": {
    weight: 1,
    applies: ({ guarded, lapse }) =>
      !lapse.access.write &&
      guarded.some(({ procedure, write, index }) => procedure === lapse.procedure && !write && index > lapse.index),
  },
  "one-thread": { weight: 1, applies: ({ core, lapse, guarded }) => mayOwn(core, lapse, guarded) },
} satisfies Record<string, { weight: number; applies: (subject: Case) => boolean }>;

/** A type with no lock of its own may have other instances, so the lapse must itself lead to the lock's owner. */
function showsBond({ core, bond, lock, lapse }: Case): boolean {
  if (bond !== "linked" || isGlobal(lock)) return bond !== "foreign";
  return lapse.access.path.split("|").some((step) => isFieldStep(step) && areSiblings(core, step, lock));
}

export type Doubt = keyof typeof DOUBTS;

export function weightOf(doubts: readonly Doubt[]): number {
  return doubts.reduce((sum, doubt) => sum + DOUBTS[doubt].weight, 0);
}

/** Stops as soon as they weigh more than `limit`. */
export function doubtsAbout(core: Core, discipline: Discipline, lapse: Lapse, limit = Infinity): Doubt[] {
  const subject = { ...discipline, core, lapse };
  const doubts: Doubt[] = [];
  for (const doubt of Object.keys(DOUBTS) as Doubt[]) {
    if (weightOf(doubts) <= limit && DOUBTS[doubt].applies(subject)) doubts.push(doubt);
  }
  return doubts;
}
