import type { Step } from "../analysis/step.js";
import type { TraceStep } from "../ir/finding.js";
import type { Place } from "../ir/place.js";
import type { Procedure } from "../link/program.js";

const WORDS: Record<Step["kind"], (name: string) => string> = {
  acquire: (name) => `'${name}' is acquired`,
  "acquire-shared": (name) => `'${name}' is acquired shared`,
  "acquire-failed": (name) => `'${name}' is not acquired`,
  release: (name) => `'${name}' is released`,
  "guard-release": (name) => `'${name}' is released as its guard goes out of scope`,
  "held-on-entry": (name) => `'${name}' is declared to be held`,
  "true-branch": () => "The condition is true",
  "false-branch": () => "The condition is false",
  call: (name) => `'${name}' is called`,
  return: (name) => `'${name}' returns`,
  throw: (name) => `An exception leaves '${name}'`,
  end: (name) => `'${name}' ends`,
};

export function placeOfOp({ facts }: Procedure, op: number): Place {
  return { file: facts.file, at: facts.ops[op].at };
}

export function wordSteps(steps: readonly Step[]): TraceStep[] {
  return steps.map(({ file, at, depth, kind, name }) => ({ file, at, depth, message: WORDS[kind](name ?? "") }));
}
