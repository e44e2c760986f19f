// Runs commands and tells what they cost.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

/** In seconds. `cpu` is user and system time, over all threads. */
export interface Cost {
  wall: number;
  cpu: number;
  status: number | null;
  stderr: string;
}

export interface ScanCost extends Cost {
  peakMiB: number;
  /** Summed over the workers. */
  treeSitter: number;
  unitsProcessed: number;
  /** The lowered code was new, so linking and the rules ran. */
  analyzed: boolean;
}

/** Node cannot ask for its children's CPU time, but a POSIX shell can. */
export function measure(command: string[], cwd?: string): Cost {
  const script = '"$@" >/dev/null; status=$?; times; exit $status';
  const start = performance.now();
  const { stdout, stderr, status, error } = spawnSync("sh", ["-c", script, "sh", ...command], {
    cwd,
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  const wall = (performance.now() - start) / 1000;
  if (error) throw error;
  const ofChildren = [...stdout.matchAll(/(\d+)m([\d.]+)s/g)].slice(-2);
  const cpu = ofChildren.reduce((sum, [, minutes, seconds]) => sum + Number(minutes) * 60 + Number(seconds), 0);
  return { wall, cpu, status, stderr };
}

/** A scan by the built command, with the default rules. Its log goes in `scratch`. */
export function measureScan(target: string, root: string, cache: string, scratch: string): ScanCost {
  const flags = ["--root", root, "--cache-dir", cache, "-o", join(scratch, "scan.sarif"), "--timings"];
  const cost = measure([process.execPath, CLI, "scan", target, ...flags]);
  if (cost.status !== 0) throw new Error(`the scan of ${target} failed:\n${cost.stderr}`);
  const figure = (pattern: RegExp): number => Number(pattern.exec(cost.stderr)?.[1] ?? 0);
  return {
    ...cost,
    peakMiB: figure(/(\d+) MiB peak memory/),
    treeSitter: figure(/of which tree-sitter ([\d.]+) s/),
    unitsProcessed: figure(/units: \d+ from the cache, (\d+) processed/),
    analyzed: /summaries: \d+ from the cache/.test(cost.stderr),
  };
}

/** The run of median wall time. */
export function medianRun<Run extends Cost>(runs: number, run: (index: number) => Run): Run {
  return Array.from({ length: runs }, (_, index) => run(index)).sort((a, b) => a.wall - b.wall)[runs >> 1];
}
