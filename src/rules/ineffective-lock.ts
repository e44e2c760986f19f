import { ineffectiveLocks } from "../analysis/lifetime/misuse.js";
import { lockReport } from "./lifetime-report.js";
import type { Rule } from "./rule.js";
import { wordSteps } from "./trace.js";

export const ineffectiveLock: Rule = {
  id: "ineffective-lock",
  run: (analysis) =>
    ineffectiveLocks(analysis).map(({ procedure, op, lock: path, per, declared }) =>
      lockReport(analysis, procedure, op, path, (name, lock) => {
        const made = { ...declared, message: `Each ${per} has its own '${lock}'` };
        return {
          message: `'${name}' acquires '${lock}', but each ${per} has its own, so it excludes no other thread.`,
          trace: [{ ...made, depth: 0 }, ...wordSteps(analysis.locks.acquisition(procedure, op, path))],
          related: [made],
        };
      }),
    ),
};
