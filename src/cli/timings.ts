import { printable } from "../report/index.js";
import type { Timings } from "../scan/index.js";

const SLOWEST_SHOWN = 5;

export function renderTimings(timings: Timings): string {
  const { stages, frontEnd, units, summaries } = timings;
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  const slowest = <Item extends { ms: number }>(items: Item[]): Item[] =>
    items.toSorted((a, b) => b.ms - a.ms).slice(0, SLOWEST_SHOWN);
  const steps = [
    row(frontEnd.preprocess, "preprocess"),
    row(frontEnd.parse, `parse, of which tree-sitter ${(frontEnd.treeSitter / 1000).toFixed(3)} s`),
    row(frontEnd.lower, "lower"),
    row(frontEnd.store, "encode and store"),
  ];
  const hits = [
    `  units: ${timings.unitsFromCache} from the cache, ${units.length} processed`,
    `  fragments: ${frontEnd.headersFromCache} headers from the cache, ${frontEnd.fragmentsParsed} parsed`,
    timings.verdictFromCache
      ? "  analysis: all from the cache"
      : `  summaries: ${summaries.reused} from the cache, ${summaries.computed} computed`,
  ];
  const sections: [string, string[]][] = [
    ["Stages, wall time", [...stages].map(([stage, ms]) => row(ms, stage))],
    ["Front end, all threads", units.length > 0 ? steps : []],
    ["Cache", timings.resultFromCache ? ["  the whole result came from the cache"] : hits],
    ["Slowest units", slowest(units).map(({ ms, file }) => row(ms, file))],
    ["Slowest functions", slowest(timings.slowestFunctions).map(({ ms, name, file }) => row(ms, `${name} (${file})`))],
    [
      "Total",
      [
        row(performance.now(), "wall"),
        row((userCPUTime + systemCPUTime) / 1000, "CPU"),
        `${String(maxRSS >> 10).padStart(8)} MiB peak memory`,
      ],
    ],
  ];
  return sections.map(([title, lines]) => (lines.length > 0 ? `${title}:\n${lines.join("\n")}\n` : "")).join("");
}

function row(ms: number, label: string): string {
  return `${(ms / 1000).toFixed(3).padStart(10)} s ${printable(label)}`;
}
