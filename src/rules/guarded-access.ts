import { contractReports, lacking } from "./contract-report.js";
import type { Rule } from "./rule.js";

export const guardedAccess: Rule = {
  id: "guarded-access",
  run: (analysis) =>
    contractReports(analysis, "access", (names, breach) => {
      const use = `${breach.need.write ? "writes" : "reads"} '${names.data}'`;
      return {
        message: `'${names.function}' ${names.callee ? `calls '${names.callee}', which ${use},` : use} ${lacking(names, breach)}, its declared guard.`,
        need: `'${names.data}' is ${breach.need.write ? "written" : "read"}`,
      };
    }),
};
