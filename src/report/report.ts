import { existsSync } from "node:fs";
import path from "node:path";
import type { Finding, Level, ScanResult } from "../ir/finding.js";
import { matchFindings } from "./baseline.js";
import { fingerprintsOf, type Fingerprint } from "./fingerprint.js";
import type { Baseline, OldResult } from "./sarif/read-baseline.js";
import { Sources } from "./source-file.js";

/** Most severe first. */
export const LEVELS: readonly Level[] = ["error", "warning", "note"];

export interface Entry {
  finding: Finding;
  fingerprint: Fingerprint;
  /** Set only when there is a baseline. */
  state?: "new" | "unchanged";
}

/** A scan's result, identified and compared with its baseline. Every format is made from this. */
export interface Report {
  result: ScanResult;
  sources: Sources;
  entries: Entry[];
  /** The baseline's results that this scan did not find. Set only when there is a baseline. */
  absent?: OldResult[];
}

export function createReport(result: ScanResult, baseline?: Baseline): Report {
  const sources = new Sources(result.root);
  const fingerprints = fingerprintsOf(result.findings, sources);
  const entries = result.findings.map((finding, index): Entry => ({ finding, fingerprint: fingerprints[index] }));
  if (!baseline) return { result, sources, entries };

  const matches = matchFindings(
    entries.map(({ finding, fingerprint }) => ({ fingerprint, file: finding.place.file })),
    [...baseline.results, ...baseline.dropped],
    (file) => existsSync(path.resolve(result.root, file)),
  );
  entries.forEach((entry, index) => (entry.state = matches[index] ? "unchanged" : "new"));
  const matched = new Set(matches);
  return { result, sources, entries, absent: baseline.results.filter((old) => !matched.has(old)) };
}

/** Neither suppressed nor known from the baseline. */
export function needsAttention({ finding, state }: Entry): boolean {
  return !finding.suppression && state !== "unchanged";
}

export function failsAt(report: Report, level: Level): boolean {
  const threshold = LEVELS.indexOf(level);
  return report.entries.some((entry) => needsAttention(entry) && LEVELS.indexOf(entry.finding.level) <= threshold);
}
