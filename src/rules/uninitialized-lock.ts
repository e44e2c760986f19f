import { uninitializedUses } from "../analysis/lifetime/uninitialized.js";
import { lockReport } from "./lifetime-report.js";
import type { Rule } from "./rule.js";
import { wordSteps } from "./trace.js";

export const uninitializedLock: Rule = {
  id: "uninitialized-lock",
  run: (analysis) =>
    uninitializedUses(analysis).map(({ procedure, op, lock: path, never, origin }) =>
      lockReport(analysis, procedure, op, path, (name, lock) => {
        const made = { ...origin, message: `'${lock}' starts out uninitialized` };
        return {
          message: `'${name}' acquires '${lock}', ${never ? "which nothing in the program initializes" : "before it is initialized"}.`,
          trace: [{ ...made, depth: 0 }, ...wordSteps(analysis.locks.acquisition(procedure, op, analysis.locks.resolve(path)))],
          related: [made],
        };
      }),
    ),
};
