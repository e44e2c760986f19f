import { causeOf } from "../../compdb/paths.js";
import { InputError, LimitError } from "../../ir/notice.js";
import type { FrontEndSetup, UnitOutcome, UnitTask } from "./tasks.js";
import { withinSeconds } from "./time-limit.js";
import { UnitProcessor } from "./unit-processor.js";

/** Gives a function that processes units and never throws: whatever goes wrong in one is that unit's failure. */
export function guardedProcessor(setup: FrontEndSetup): (task: UnitTask) => UnitOutcome {
  let processor: UnitProcessor | undefined;
  return (task) => {
    const current = (processor ??= new UnitProcessor(setup));
    let interruption: UnitOutcome = { failure: `the time limit of ${setup.unitSeconds} seconds was passed` };
    try {
      const outcome = withinSeconds(setup.unitSeconds, () => current.process(task));
      if (outcome) return outcome;
    } catch (error) {
      if (error instanceof LimitError || error instanceof InputError) return { failure: error.message };
      interruption = failureOf(error);
    }
    // What was interrupted may have left half-made state, which must not reach the next unit.
    processor = undefined;
    return interruption;
  };
}

function failureOf(error: unknown): UnitOutcome {
  if (error instanceof RangeError && error.message.includes("call stack")) {
    return { failure: "its nesting passed the limit of the stack's size", outOfStack: true };
  }
  if (process.env.LOCKSCOPE_DEBUG) process.stderr.write(`${(error as Error).stack}\n`);
  return { failure: `an internal error occurred: ${causeOf(error)}` };
}
