import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import type { Tinypool } from "tinypool";
import { causeOf } from "../../compdb/paths.js";
import { WORKER_STACK_MIB, WORKER_YOUNG_HEAP_MIB } from "../limits.js";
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
  private startFailure: unknown;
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
    } catch (rejection) {
      const error = this.startFailure ?? rejection;
      return (error as NodeJS.ErrnoException).code === "ERR_WORKER_OUT_OF_MEMORY"
        ? { failure: `the worker memory limit of ${this.options.workerMemoryMiB} MiB was passed` }
        : { failure: `its worker died: ${causeOf(error)}` };
    }
  }

  async close(): Promise<void> {
    // A worker that is dying anyway makes this reject.
    await (await this.pool)?.destroy().catch(() => undefined);
  }

  private async startPool(): Promise<Tinypool> {
    const { Tinypool } = await import("tinypool");
    const { workers, workerMemoryMiB, workerModule = builtWorker() } = this.options;
    const threads = Math.max(workers, 1);
    const pool = new Tinypool({
      filename: workerModule.href,
      minThreads: threads,
      maxThreads: threads,
      workerData: this.setup,
      resourceLimits: {
        maxOldGenerationSizeMb: workerMemoryMiB,
        maxYoungGenerationSizeMb: WORKER_YOUNG_HEAP_MIB,
        stackSizeMb: WORKER_STACK_MIB,
      },
    });
    // The pool replaces a worker that dies, unless it dies while starting: then the queue would wait for ever.
    return pool.on("error", (error) => {
      if (pool.threads.length > 0) return;
      this.startFailure = error;
      pool.cancelPendingTasks();
    });
  }
}

/** Always the bundle, because a worker cannot load TypeScript. */
function builtWorker(): URL {
  return pathToFileURL(createRequire(import.meta.url).resolve("#worker"));
}
