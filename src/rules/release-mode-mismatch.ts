import { pairingReports, throughCall } from "./pairing-report.js";
import type { Rule } from "./rule.js";

export const releaseModeMismatch: Rule = {
  id: "release-mode-mismatch",
  run: (analysis) =>
    pairingReports(analysis, "mode-mismatch", (fault, name) => {
      const [taken, released] = fault.detail === "shared" ? ["shared", "exclusive"] : ["exclusive", "shared"];
      return {
        message: `'${name}' releases '${fault.lock}' as ${released}${throughCall(fault)}, but holds it ${taken}.`,
        related: `'${fault.lock}' is acquired ${taken} here`,
      };
    }),
};
