import { contractReports, lacking } from "./contract-report.js";
import type { Rule } from "./rule.js";

export const lockRequired: Rule = {
  id: "lock-required",
  run: (analysis) =>
    contractReports(analysis, "required", (names, breach) => ({
      message: names.callee
        ? `'${names.function}' calls '${names.callee}' ${lacking(names, breach)}, which that function requires.`
        : `'${names.function}' comes here ${lacking(names, breach)}, which is required.`,
      need: `'${names.lock}' must be held${breach.shared ? " exclusively" : ""}`,
    })),
};
