import { contractReports, lacking } from "./contract-report.js";
import type { Rule } from "./rule.js";

export const waitWithoutLock: Rule = {
  id: "wait-without-lock",
  run: (analysis) =>
    contractReports(analysis, "wait", (names, breach) => ({
      message: `'${names.function}' waits on a condition variable${names.callee ? ` through '${names.callee}'` : ""} ${lacking(names, breach)}.`,
      need: `The wait needs '${names.lock}' to be held`,
    })),
};
