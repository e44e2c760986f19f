// Each part of the benchmark measures one thing, and gives it as a line of text.
import { cpSync, mkdtempSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { loadProject } from "../../src/compdb/index.js";
import { copyProject } from "../support/copy-project.js";
import { clangCommand } from "./clang.js";
import { measure, measureScan, medianRun, type ScanCost } from "./measure.js";

export interface Settings {
  /** Absolute. It holds compile_commands.json. */
  project: string;
  scratch: string;
  clang: string;
  /** About how many units Clang reads. */
  sample: number;
  /** How often each short measurement is made. */
  runs: number;
}

const FUNCTION_START = /^[A-Za-z_][^;{}#=]*\)\s*(const\s*)?\{\n/gm;
const SMALL_FILE = `#include <pthread.h>
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int count;
int add(int step) {
  pthread_mutex_lock(&lock);
  if (step < 0) return -1;
  count += step;
  pthread_mutex_unlock(&lock);
  return 0;
}
`;

const seconds = (value: number): string => `${value.toFixed(2)} s`;
const percent = (share: number): string => `${(share * 100).toFixed(1)}%`;
const times = (ratio: number): string => `${ratio.toFixed(1)}x`;

export const PARTS = ["cold", "clang", "warm", "checkout", "edit", "small", "scaling"] as const;
export type Part = (typeof PARTS)[number];

/** The parts share one cold scan and one copy of the project, which are made when first needed. */
export class Benchmark implements Record<Part, () => string | Promise<string>> {
  private first: { cost: ScanCost; cache: string } | undefined;
  private copy: { root: string; cache: string; sources: Map<string, string> } | undefined;

  constructor(private readonly settings: Settings) {}

  cold(): string {
    const { cpu, wall, peakMiB, treeSitter } = this.coldScan().cost;
    const cores = `${(cpu / wall).toFixed(2)} cores busy`;
    return `${seconds(cpu)} CPU, ${seconds(wall)} wall, ${cores}, peak ${peakMiB} MiB, tree-sitter ${percent(treeSitter / cpu)} of CPU`;
  }

  async clang(): Promise<string> {
    const { project, clang, sample } = this.settings;
    const { units } = await loadProject(project, { root: project });
    const chosen = everyNth(units, Math.max(1, Math.floor(units.length / sample)));
    const costs = chosen.map((unit) => measure(clangCommand(clang, unit), project));
    // The shell's statuses for a command that cannot be run.
    if (costs.some(({ status }) => status === 126 || status === 127)) throw new Error(`${clang} cannot be run`);
    const cpu = (costs.reduce((sum, cost) => sum + cost.cpu, 0) * units.length) / chosen.length;
    const failed = costs.filter(({ status }) => status !== 0).length;
    const basis = `from ${chosen.length} of ${units.length} units, ${failed} with errors`;
    return `${seconds(cpu)} CPU (${basis}), ${times(cpu / this.coldScan().cost.cpu)} the cold scan`;
  }

  warm(): string {
    const { project, runs } = this.settings;
    const { cache } = this.coldScan();
    return this.againstCold(medianRun(runs, () => this.scan(project, project, cache)));
  }

  /** One run only: a second would no longer be the first in its checkout. */
  checkout(): string {
    const { root, cache } = this.freshCopy();
    return this.againstCold(this.scan(root, root, cache));
  }

  /** Edits the unit of median size, or a larger one where that edit falls in code that is not compiled. */
  edit(): string {
    const editable = [...this.freshCopy().sources].filter(([, text]) => text.search(FUNCTION_START) >= 0);
    editable.sort(([, a], [, b]) => a.length - b.length);
    for (const [file, text] of editable.slice(editable.length >> 1)) {
      const cost = this.scanAfterEdits(file, text);
      if (cost.analyzed) return `${this.againstCold(cost)}, ${file}`;
    }
    throw new Error("found no compiled function to edit");
  }

  small(): string {
    const { runs } = this.settings;
    const root = this.folder();
    writeFileSync(join(root, "small.c"), SMALL_FILE);
    const bare = medianRun(runs, () => measure([process.execPath, "-e", ""]));
    const { wall } = medianRun(runs, () => this.scan(join(root, "small.c"), root, this.folder()));
    return `${Math.round(wall * 1000)} ms wall, ${times(wall / bare.wall)} the ${Math.round(bare.wall * 1000)} ms of bare node`;
  }

  scaling(): string {
    const { project } = this.settings;
    const all = JSON.parse(readFileSync(join(project, "compile_commands.json"), "utf8")) as {
      directory: string;
      file: string;
    }[];
    const entries = all.map((entry) => ({ ...entry, directory: resolve(project, entry.directory) }));
    const tenth = everyNth(entries, 10);
    const database = join(this.folder(), "compile_commands.json");
    writeFileSync(database, JSON.stringify(tenth));
    const bytes = (some: typeof entries): number =>
      some.reduce(
        (sum, { directory, file }) => sum + (statSync(resolve(directory, file), { throwIfNoEntry: false })?.size ?? 0),
        0,
      );
    const [part, whole] = [this.scan(database, project, this.folder()), this.coldScan().cost];
    const growth = (figure: "cpu" | "wall" | "peakMiB"): string => times(whole[figure] / part[figure]);
    const input = `${tenth.length} to ${entries.length} units: ${times(bytes(entries) / bytes(tenth))} the source bytes`;
    return `${input}, ${growth("cpu")} CPU, ${growth("wall")} wall, ${growth("peakMiB")} memory`;
  }

  /** Adds a call to the file's middle function, a different one for each run, and then puts the file back. */
  private scanAfterEdits(file: string, text: string): ScanCost {
    const { root, cache } = this.freshCopy();
    const start = middleOf([...text.matchAll(FUNCTION_START)]);
    const at = start.index + start[0].length;
    const cost = medianRun(this.settings.runs, (run) => {
      writeFileSync(join(root, file), `${text.slice(0, at)}edited_${run}();\n${text.slice(at)}`, "latin1");
      return this.scan(root, root, cache);
    });
    writeFileSync(join(root, file), text, "latin1");
    return cost;
  }

  private coldScan(): NonNullable<Benchmark["first"]> {
    if (this.first) return this.first;
    const { project } = this.settings;
    const cache = this.folder();
    return (this.first = { cost: this.scan(project, project, cache), cache });
  }

  /** As in CI: other paths, new file times, and a copy of the cache. */
  private freshCopy(): NonNullable<Benchmark["copy"]> {
    if (this.copy) return this.copy;
    const [root, cache] = [this.folder(), this.folder()];
    cpSync(this.coldScan().cache, cache, { recursive: true });
    return (this.copy = { root, cache, sources: copyProject(this.settings.project, root) });
  }

  private againstCold({ wall, unitsProcessed }: ScanCost): string {
    return `${seconds(wall)} wall, ${percent(wall / this.coldScan().cost.wall)} of cold, units processed: ${unitsProcessed}`;
  }

  private scan(target: string, root: string, cache: string): ScanCost {
    return measureScan(target, root, cache, this.settings.scratch);
  }

  private folder(): string {
    return mkdtempSync(join(this.settings.scratch, "part-"));
  }
}

function everyNth<Item>(items: readonly Item[], step: number): Item[] {
  return items.filter((_, index) => index % step === 0);
}

function middleOf<Item>(items: readonly Item[]): Item {
  return items[items.length >> 1];
}
