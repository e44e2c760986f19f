import { contractReports } from "./contract-report.js";
import type { Rule } from "./rule.js";

export const noLocksAllowed: Rule = {
  id: "no-locks-allowed",
  run: (analysis) =>
    contractReports(analysis, "no-locks", ({ function: name, callee, lock }) => ({
      message: callee
        ? `'${name}' calls '${callee}', which allows no lock to be held, while it holds '${lock}'.`
        : `'${name}' holds '${lock}' where it asserts that no lock is held.`,
      need: "No lock may be held",
    })),
};
