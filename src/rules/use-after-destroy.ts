import { lateUses } from "../analysis/lifetime/destruction.js";
import { lockReport } from "./lifetime-report.js";
import type { Rule } from "./rule.js";
import { placeOfOp, wordSteps } from "./trace.js";

export const useAfterDestroy: Rule = {
  id: "use-after-destroy",
  run: (analysis) =>
    lateUses(analysis).map(({ procedure, event, lock: path, use }) =>
      lockReport(analysis, procedure, use, path, (name, lock) => {
        const fate = event.kind === "free" ? "freed" : "destroyed";
        const ended = { ...placeOfOp(procedure, event.op), message: `'${lock}' is ${fate}` };
        return {
          message: `'${name}' acquires '${lock}' after it is ${fate}.`,
          trace: [{ ...ended, depth: 0 }, ...wordSteps(analysis.locks.acquisition(procedure, use, path))],
          related: [ended],
        };
      }),
    ),
};
