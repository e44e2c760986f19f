import type { Log, Result, Run, VersionControlDetails } from "sarif";
import type { Level } from "../../ir/finding.js";
import type { Fingerprint } from "../fingerprint.js";
import { revisionOf } from "../git.js";
import { MAX_DROPPED_FINGERPRINTS, MAX_LOG_BYTES, MAX_RESULTS } from "../limits.js";
import { LEVELS, type Entry, type Report } from "../report.js";
import { counted } from "../words.js";
import { folderUri, ROOT_ID } from "./locations.js";
import { notificationOf, notificationsOf, sizeOf } from "./notifications.js";
import { absentResultOf, resultOf } from "./results.js";
import { overridesOf, taxonomies, toolOf } from "./tool.js";

const SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
/** Room for the notification and the keys that tell of dropped results. */
const DROP_NOTICE_BYTES = 1000;

export interface SarifOptions {
  version: string;
  /** Tells apart several scans of one commit. */
  category?: string;
  /** Leaves out suppressed and absent results, which GitHub would show as open alerts. */
  openOnly?: boolean;
  /** The rules that ran. */
  rules?: ReadonlyMap<string, Level>;
}

interface Candidate {
  /** The lowest is kept longest. */
  rank: number;
  /** Not for an absent result, which the next scan need not know. */
  fingerprint?: Fingerprint;
  build(): Result;
}

/** `dropped` counts the results that were left out to stay within the code scanning services' limits. */
export function renderSarif(report: Report, options: SarifOptions): { text: string; dropped: number } {
  const run = emptyRunOf(report, options);
  const log: Log = { $schema: SCHEMA, version: "2.1.0", runs: [run] };
  const candidates = candidatesOf(report, options);
  const kept = mostImportant(candidates, MAX_LOG_BYTES - sizeOf(log) - DROP_NOTICE_BYTES);
  run.results = candidates.flatMap((candidate) => kept.get(candidate) ?? []);
  const dropped = candidates.filter((candidate) => !kept.has(candidate));
  if (dropped.length > 0) recordDropped(run, dropped);
  const indented = `${JSON.stringify(log, undefined, 2)}\n`;
  const text = Buffer.byteLength(indented) <= MAX_LOG_BYTES ? indented : `${JSON.stringify(log)}\n`;
  return { text, dropped: dropped.length };
}

function emptyRunOf({ result }: Report, { version, category, rules }: SarifOptions): Run {
  const invocation = {
    executionSuccessful: true,
    workingDirectory: { uri: folderUri(result.root) },
    ruleConfigurationOverrides: rules && overridesOf(rules),
    toolExecutionNotifications: notificationsOf(result.notices),
  };
  return {
    tool: toolOf(version),
    // Everything up to the last slash is the category.
    automationDetails: category ? { id: category.replace(/\/?$/, "/") } : undefined,
    versionControlProvenance: provenanceOf(result.root),
    originalUriBaseIds: { [ROOT_ID]: { uri: folderUri(result.root) } },
    columnKind: "utf16CodeUnits",
    invocations: [invocation],
    results: [],
    taxonomies: taxonomies(),
    properties: { coverage: result.coverage },
  };
}

function provenanceOf(root: string): VersionControlDetails[] | undefined {
  const revision = revisionOf(root);
  if (!revision) return undefined;
  const { repositoryUri, commit, branch, checkout } = revision;
  const mappedTo = checkout === root ? { uriBaseId: ROOT_ID } : { uri: folderUri(checkout) };
  return [{ repositoryUri, revisionId: commit, branch, mappedTo }];
}

function candidatesOf({ entries, sources, absent = [] }: Report, { openOnly }: SarifOptions): Candidate[] {
  const present = entries
    .filter(({ finding }) => !(openOnly && finding.suppression))
    .map((entry) => ({ rank: rankOf(entry), fingerprint: entry.fingerprint, build: () => resultOf(entry, sources) }));
  if (openOnly) return present;
  return [...present, ...absent.map((old) => ({ rank: Number.MAX_SAFE_INTEGER, build: () => absentResultOf(old) }))];
}

/** Open before suppressed, then by level, then new before unchanged. */
function rankOf({ finding, state }: Entry): number {
  return (finding.suppression ? 100 : 0) + 10 * LEVELS.indexOf(finding.level) + (state === "unchanged" ? 1 : 0);
}

function mostImportant(candidates: Candidate[], bytes: number): Map<Candidate, Result> {
  const ranked = candidates.toSorted((a, b) => a.rank - b.rank);
  // A dropped result still leaves its fingerprint, so room is set aside for those.
  let room = bytes - sizeOf(spellFingerprints(ranked));
  const kept = new Map<Candidate, Result>();
  for (const candidate of ranked.slice(0, MAX_RESULTS)) {
    const result = candidate.build();
    room -= sizeOf(result);
    if (room < 0) break;
    kept.set(candidate, result);
  }
  return kept;
}

function recordDropped(run: Run, dropped: Candidate[]): void {
  const message =
    `To stay within the limits of code scanning services, this log leaves out its ` +
    `${counted(dropped.length, "least important result")}.`;
  run.invocations![0].toolExecutionNotifications!.unshift(notificationOf({ kind: "limit", message }, "warning"));
  Object.assign(run.properties!, { droppedResults: dropped.length, droppedFingerprints: spellFingerprints(dropped) });
}

function spellFingerprints(candidates: Candidate[]): string[] {
  return candidates
    .flatMap(({ fingerprint }) => (fingerprint ? `${fingerprint.identity}/${fingerprint.context}` : []))
    .slice(0, MAX_DROPPED_FINGERPRINTS);
}
