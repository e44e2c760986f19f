import type { Log } from "sarif";
import type { ScanResult } from "./ir/finding.js";
import { createReport, renderSarif } from "./report/index.js";
import { planScan, Scanner, type ScanOptions } from "./scan/index.js";
import { VERSION } from "./scan/version.js";

export type { Coverage, Finding, Level, LockInfo, LockMap, LockNesting, Remark, TraceStep } from "./ir/finding.js";
export { InputError, type Notice } from "./ir/notice.js";
export { columnOf, lineOf, type Place } from "./ir/place.js";
export type { Progress, ScanOptions } from "./scan/options.js";

export interface Scan extends ScanResult {
  /** The log that `lockscope scan` would write. */
  sarif(): Log;
}

/** Analyzes a project. It prints nothing and writes only to `cacheDir`. Bad input rejects with an InputError. */
export async function scan(pathOrOptions: string | ScanOptions = {}): Promise<Scan> {
  const plan = await planScan(typeof pathOrOptions === "string" ? { path: pathOrOptions } : pathOrOptions);
  const result = await new Scanner(plan).scan();
  return {
    ...result,
    sarif: () => JSON.parse(renderSarif(createReport(result), { version: VERSION, rules: plan.rules }).text) as Log,
  };
}
