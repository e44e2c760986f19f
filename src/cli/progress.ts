import type { Progress } from "../scan/index.js";

const TERMINAL_INTERVAL_MS = 100;
const LOG_INTERVAL_MS = 10_000;
const CLEAR_LINE = "\r\x1b[K";
const BAR_WIDTH = 24;

const STAGE_NAMES = { link: "Linking", analysis: "Summarizing functions", rules: "Running rules" };

/** One line that is redrawn on a terminal; in a log, a new line now and then. */
export class ProgressLine {
  private shownAt = performance.now();
  private drawn = false;

  constructor(private readonly stream: Pick<NodeJS.WriteStream, "write" | "isTTY">) {}

  show({ stage, done, total }: Progress): void {
    const { isTTY } = this.stream;
    const interval = !isTTY ? LOG_INTERVAL_MS : stage === "units" ? TERMINAL_INTERVAL_MS : 0;
    if (performance.now() - this.shownAt < interval) return;
    this.shownAt = performance.now();
    const bar = isTTY ? ` [${"=".repeat(Math.floor((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH)}]` : "";
    const text = stage === "units" ? `Reading units${bar} ${done}/${total}` : STAGE_NAMES[stage];
    this.stream.write(isTTY ? CLEAR_LINE + text : `${text}\n`);
    this.drawn = isTTY;
  }

  clear(): void {
    if (this.drawn) this.stream.write(CLEAR_LINE);
    this.drawn = false;
  }
}
