import { pairingReports } from "./pairing-report.js";
import type { Rule } from "./rule.js";

export const missingAcquire: Rule = {
  id: "missing-acquire",
  run: (analysis) =>
    pairingReports(analysis, "missing-acquire", ({ lock, detail }, name) => ({
      message: `'${name}' is declared to return with '${lock}' held, but ${detail === "shared" ? "holds it only shared" : "does not hold it"} here.`,
    })),
};
