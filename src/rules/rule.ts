import type { Analysis } from "../analysis/index.js";
import type { Finding, Level } from "../ir/finding.js";

/** A finding before it gets its rule's id. It has the rule's own level unless it names another. */
export type Report = Omit<Finding, "rule" | "level"> & { level?: Level };

/** Puts what the analysis found into words. A rule holds no analysis of its own. */
export interface Rule {
  id: string;
  run(analysis: Analysis): Report[];
  /** How many notes `run` leaves out, because they are too many to read. */
  omitted?(analysis: Analysis): number;
}
