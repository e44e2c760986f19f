import type { FileName } from "../ir/place.js";
import { noCosts, type UnitCosts } from "./front-end/tasks.js";

/** Where a scan's time went, and what the cache saved. */
export class Timings {
  /** Wall milliseconds, in the order of the stages. */
  readonly stages = new Map<string, number>();
  /** Summed over all threads. */
  readonly frontEnd = noCosts();
  /** The units that were not taken from the cache. */
  readonly units: { file: FileName; ms: number }[] = [];
  unitsFromCache = 0;
  resultFromCache = false;
  /** The facts were as in an earlier scan, so nothing was analyzed. */
  verdictFromCache = false;
  summaries = { reused: 0, computed: 0 };
  slowestFunctions: { name: string; file: FileName; ms: number }[] = [];
  private stageStart = performance.now();

  /** Books the time since the last stage ended. */
  endStage(name: string): void {
    const now = performance.now();
    this.stages.set(name, (this.stages.get(name) ?? 0) + now - this.stageStart);
    this.stageStart = now;
  }

  addUnit(file: FileName, costs: UnitCosts): void {
    for (const step of Object.keys(costs) as (keyof UnitCosts)[]) this.frontEnd[step] += costs[step];
    this.units.push({ file, ms: costs.preprocess + costs.parse + costs.lower + costs.store });
  }
}
