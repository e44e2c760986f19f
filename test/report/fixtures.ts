import { cpSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Log, Run } from "sarif";
import type { Finding, LockInfo, LockMap, ScanResult } from "../../src/ir/finding.js";
import { position, type Place } from "../../src/ir/place.js";
import { createReport, readBaseline, renderSarif, type Baseline, type SarifOptions } from "../../src/report/index.js";
import { makeFolder } from "../support/project.js";

export const REPOSITORY = fileURLToPath(new URL("../..", import.meta.url));

/** Markup of every format that reports are written in, and characters that a terminal obeys. */
export const HOSTILE = `</script><img src=x onerror="alert(1)"> {0} [a](1) "]; \\N &lt; %%{x}%% \x1b[2J\n\u202e`;

export const TAKE_C = [
  "int take(int n)",
  "{",
  "\tpthread_mutex_lock(&lock);",
  "\tif (n > stock)",
  "\t\treturn -1;",
  "\tpthread_mutex_unlock(&lock);",
  "\treturn 0;",
  "}",
  "",
].join("\n");

export function at(file: string, line: number, column = 1): Place {
  return { file, at: position(line, column) };
}

/** The leak in TAKE_C. */
export function leak(changes: Partial<Finding> = {}): Finding {
  return {
    rule: "lock-leak",
    level: "error",
    message: "'lock' is still held when 'take' returns.",
    place: at("take.c", 3, 2),
    function: "take",
    subject: "lock",
    trace: [
      { ...at("take.c", 3, 2), depth: 0, message: "'lock' is acquired" },
      { ...at("take.c", 5, 3), depth: 1, message: "'take' returns" },
    ],
    related: [{ ...at("take.c", 6, 2), message: "Other paths release it here" }],
    ...changes,
  };
}

export function lock(name: string, changes: Partial<LockInfo> = {}): LockInfo {
  return { id: name, name, kind: "pthread_mutex_t", recursive: false, guards: [], takenBy: [], ...changes };
}

export function nesting(outer: string, inner: string, inCycle = false): LockMap["nestings"][number] {
  return { outer, inner, inCycle, function: "take", place: at("take.c", 3, 2) };
}

export function resultWith(findings: Finding[], changes: Partial<ScanResult> = {}): ScanResult {
  return {
    root: changes.root ?? makeFolder({ "take.c": TAKE_C }),
    findings,
    notices: [],
    coverage: { units: 2, unitsAnalyzed: 1, functions: 1200, functionsAnalyzed: 1199 },
    lockMap: { locks: [], nestings: [] },
    ...changes,
  };
}

/** HOSTILE in every text of a result, and markup in a file's name and content. */
export function hostileResult(): ScanResult {
  const file = "a <b>&#%[1].c";
  const place = at(file, 1, 1);
  const remark = { ...place, message: HOSTILE };
  const finding = leak({ ...remark, place, function: HOSTILE, trace: [{ ...remark, depth: 0 }], related: [remark] });
  const guards = [{ name: HOSTILE, source: "inferred" as const }];
  const locks = [lock(HOSTILE, { kind: HOSTILE, place, guards, takenBy: [{ ...place, function: HOSTILE }] })];
  return resultWith([finding, { ...finding, suppression: { justification: HOSTILE } }], {
    root: makeFolder({ [file]: `lock(); // ${HOSTILE.replace("\n", "")}\n` }),
    notices: [{ kind: "header-missing", ...remark }],
    lockMap: { locks, nestings: [{ ...nesting(HOSTILE, HOSTILE, true), function: HOSTILE, place }] },
  });
}

export function sarifOf(result: ScanResult, options: Partial<SarifOptions> = {}, baseline?: Baseline): string {
  return renderSarif(createReport(result, baseline), { version: "1.2.3", ...options }).text;
}

export function runOf(text: string): Required<Run> {
  return (JSON.parse(text) as Log).runs[0] as Required<Run>;
}

export function baselineOf(text: string | Uint8Array): Baseline {
  return readBaseline(`${makeFolder({ "old.sarif": text })}/old.sarif`);
}

export function copyOfSample(): string {
  const folder = makeFolder();
  cpSync(`${REPOSITORY}/samples`, folder, { recursive: true });
  return folder;
}
