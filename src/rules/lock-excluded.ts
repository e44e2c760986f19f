import { contractReports } from "./contract-report.js";
import type { Rule } from "./rule.js";

export const lockExcluded: Rule = {
  id: "lock-excluded",
  run: (analysis) =>
    contractReports(analysis, "excluded", ({ function: name, callee, lock }, { calls }) => ({
      message: callee
        ? `'${name}' calls '${callee}' while it holds '${lock}', which ${calls.length > 0 ? "must not be held there" : "that function excludes"}.`
        : `'${name}' holds '${lock}' where it asserts that it does not.`,
      need: `'${lock}' must not be held`,
    })),
};
