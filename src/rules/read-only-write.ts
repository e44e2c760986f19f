import { contractReports } from "./contract-report.js";
import type { Rule } from "./rule.js";

export const readOnlyWrite: Rule = {
  id: "read-only-write",
  run: (analysis) =>
    contractReports(analysis, "read-only", ({ function: name, callee, data }) => ({
      message: `'${name}' ${callee ? `calls '${callee}', which ` : ""}writes '${data}', but it is declared read-only.`,
      need: `'${data}' is written`,
    })),
};
