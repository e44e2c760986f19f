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
    let outcome: UnitOutcome | undefined;
    try {
      outcome = withinSeconds(setup.unitSeconds, () => current.process(task));
    } catch (error) {
      outcome = failureOf(error);
    }
    outcome ??= { failure: `It passes the limit of ${setup.unitSeconds} seconds for a unit.` };
    // What was interrupted may have left half-made state, which must not reach the next unit.
    if ("failure" in outcome) processor = undefined;
    return outcome;
  };
}

function failureOf(error: unknown): UnitOutcome {
  if (error instanceof LimitError || error instanceof InputError) return { failure: error.message };
  if (error instanceof Error && "syscall" in error) return { failure: `It cannot be read: ${causeOf(error)}.` };
  if (error instanceof RangeError && error.message.includes("call stack")) {
    return { failure: "Its nesting passes the limit of the stack's size.", outOfStack: true };
  }
  if (process.env.LOCKSCOPE_DEBUG) process.stderr.write(`${(error as Error).stack}\n`);
  return { failure: `An internal error occurred: ${causeOf(error)}.` };
}
