import type { Core } from "../core.js";
import { areSiblings } from "./inference.js";
import type { Lapse } from "./lapses.js";
import type { Discipline } from "./verdicts.js";

/** What keeps a lapse from being sure, and how much. */
const WEIGHTS = {
  "few-keep-it": 1,
  "foreign-lock": 1,
  "never-written-under-it": 1,
  "unknown-callers": 1,
  "life-cycle": 2,
  "other-lock": 1,
  "lock-free-elsewhere": 2,
  "guessed-use": 1,
  "tested-again": 1,
};

export type Doubt = keyof typeof WEIGHTS;

export function weightOf(doubts: readonly Doubt[]): number {
  return doubts.reduce((sum, doubt) => sum + WEIGHTS[doubt], 0);
}

export function doubtsAbout(core: Core, discipline: Discipline, lapse: Lapse): Doubt[] {
  const { bond, keepers, breakers, example, lock, guarded } = discipline;
  const { access, exposure, instead } = lapse;
  const otherLock = instead?.kind === "other-lock" && !areSiblings(core, instead.hold.lock, lock);
  const applies: Record<Doubt, boolean> = {
    "few-keep-it": breakers > 2 && breakers * 2 > keepers,
    "foreign-lock": bond === "foreign",
    "never-written-under-it": !example.write && instead?.kind !== "shared",
    "unknown-callers": exposure.kind === "callback",
    "life-cycle": exposure.inLifeCycle,
    "other-lock": otherLock || exposure.underOtherLock,
    "lock-free-elsewhere": discipline.hasMarked,
    "guessed-use": access.how === "method" || access.how === "reference" || example.how === "method",
    "tested-again": !access.write && guarded.some((later) => later.procedure === lapse.procedure && !later.write && later.index > lapse.index),
  };
  return (Object.keys(WEIGHTS) as Doubt[]).filter((doubt) => applies[doubt]);
}
