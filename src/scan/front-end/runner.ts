import type { Tinypool } from "tinypool";
import { causeOf } from "../../compdb/paths.js";
import { WORKER_STACK_MIB } from "../limits.js";
import type { FrontEndSetup, UnitOutcome, UnitTask } from "./tasks.js";

export interface RunnerOptions {
  /** With none, units run on the calling thread. */
  workers: number;
  workerMemoryMiB: number;
  /** The module whose default export a worker calls with each task. */
  workerModule?: URL;
}

/** Runs units, in the order given, wherever they are best run. Nothing is loaded until the first one. */
export class UnitRunner {
  private inProcess: Promise<(task: UnitTask) => UnitOutcome> | undefined;
  private pool: Promise<Tinypool> | undefined;

  constructor(
    private readonly setup: FrontEndSetup,
    private readonly options: RunnerOptions,
  ) {}

  async run(task: UnitTask): Promise<UnitOutcome> {
    if (this.options.workers === 0) {
      this.inProcess ??= import("./guarded-processor.js").then((module) => module.guardedProcessor(this.setup));
      const outcome = (await this.inProcess)(task);
      if (!("failure" in outcome && outcome.outOfStack)) return outcome;
    }
    const pool = await (this.pool ??= this.startPool());
    try {
      return (await pool.run(task)) as UnitOutcome;
    } catch (error) {
      return (error as NodeJS.ErrnoException).code === "ERR_WORKER_OUT_OF_MEMORY"
        ? { failure: `the worker memory limit of ${this.options.workerMemoryMiB} MiB was passed` }
        : { failure: `its worker died: ${causeOf(error)}` };
    }
  }

  async close(): Promise<void> {
    await (await this.pool)?.destroy();
  }

  private async startPool(): Promise<Tinypool> {
    const { Tinypool } = await import("tinypool");
    const { workers, workerMemoryMiB, workerModule = new URL("./worker.js", import.meta.url) } = this.options;
    const threads = Math.max(workers, 1);
    return new Tinypool({
      filename: workerModule.href,
      minThreads: threads,
      maxThreads: threads,
      workerData: this.setup,
      resourceLimits: { maxOldGenerationSizeMb: workerMemoryMiB, stackSizeMb: WORKER_STACK_MIB },
    });
  }
}
