import { createContext, Script } from "node:vm";

const call = new Script("work()");
const context = createContext();

/** Runs synchronous work, and stops it wherever it is once the time is up. Gives undefined then. */
export function withinSeconds<Result>(seconds: number, work: () => Result): Result | undefined {
  context.work = work;
  try {
    return call.runInContext(context, { timeout: Math.ceil(seconds * 1000) }) as Result;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return undefined;
    throw error;
  }
}
