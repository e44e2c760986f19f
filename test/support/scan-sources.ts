import assert from "node:assert/strict";
import type { ScanResult } from "../../src/ir/finding.js";
import { ruleCatalog } from "../../src/rules/catalog/index.js";
import { planScan, Scanner, type ScanOptions } from "../../src/scan/index.js";
import { assertMarks } from "./marks.js";
import { makeFolder, type Files } from "./project.js";

export interface SourceOptions extends ScanOptions {
  /** Runs these rules and no others, and judges only their marks. */
  rules?: string[];
}

/** Scans files as one program, with no cache. They may hold a database and a `lockscope.config.json`. */
export async function scanSources(sources: Files, options: SourceOptions = {}): Promise<ScanResult> {
  return (await scannerFor(sources, options)).scan();
}

/** Fails unless all was analyzed and the findings are exactly those that the sources mark. */
export async function checkMarks(sources: Files, options: SourceOptions = {}): Promise<ScanResult> {
  const result = await scanSources(sources, options);
  const skipped = result.notices.filter(({ kind }) => kind === "unit-skipped" || kind === "function-skipped");
  assert.deepEqual(skipped, []);
  assertMarks(sources, result.findings, (rule) => options.rules?.includes(rule) ?? true);
  return result;
}

export async function scannerFor(sources: Files, { rules, ...options }: SourceOptions = {}): Promise<Scanner> {
  const folder = makeFolder(sources);
  const only = rules && { enable: rules, disable: ruleCatalog.map(({ id }) => id).filter((id) => !rules.includes(id)) };
  return new Scanner(await planScan({ path: folder, root: folder, jobs: 0, ...only, ...options }));
}
