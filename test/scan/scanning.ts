import assert from "node:assert/strict";
import { planScan, Scanner, type ScanOptions } from "../../src/scan/index.js";
import { siteOf } from "../support/marks.js";

/** Scans a folder. `result` leaves out the root, and is as a log would hold it, so that any two can be compared. */
export async function scanFolder(folder: string, options: ScanOptions = {}) {
  const scanner = new Scanner(await planScan({ path: folder, root: folder, lockMap: true, ...options }));
  const { root, ...result } = await scanner.scan();
  assert.equal(root, folder);
  return {
    result: JSON.parse(JSON.stringify(result)) as typeof result,
    sites: result.findings.map(siteOf),
    processed: [...new Set(scanner.timings.units.map(({ file }) => file))].sort(),
    timings: scanner.timings,
    cacheFailure: scanner.cacheFailure,
  };
}

/** Scans with the cache, and fails unless a scan without it gives the same. */
export async function scanWarm(folder: string, cacheDir: string, options: ScanOptions = {}) {
  const warm = await scanFolder(folder, { ...options, cacheDir });
  assert.deepEqual(warm.result, (await scanFolder(folder, options)).result);
  return warm;
}
