/** Measures recall for lock-order-cycle: adds the reverse of edges that a project has to a copy of it, and scans that. */
import { createHash } from "node:crypto";
import { appendFileSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { Command } from "commander";
import type { Finding, LockInfo, LockMap, LockNesting, Scan } from "../src/index.js";
import { copyProject } from "./support/copy-project.js";

/** The built library, whose workers run without a TypeScript loader. */
const { scan } = (await import(new URL("../dist/index.js", import.meta.url).href)) as typeof import("../src/index.js");

/** How a lock of a type is taken and released; `@` stands for the lock. The first that matches is used. */
const SPELLINGS: [type: RegExp, take: string, release: string][] = [
  [/^mtx_t$/, "mtx_lock(&@)", "mtx_unlock(&@)"],
  [/^pthread_mutex_t$/, "pthread_mutex_lock(&@)", "pthread_mutex_unlock(&@)"],
  [/rwlock_t$/, "pthread_rwlock_wrlock(&@)", "pthread_rwlock_unlock(&@)"],
  [/^std::\w*mutex$|SpinMutex$/, "@.lock()", "@.unlock()"],
  [/RWMutex$/, "@.WriteLock()", "@.WriteUnlock()"],
  [/Mutex$/, "@.Lock()", "@.Unlock()"],
];

/** Statements that take and release the lock of the object at `object`, and a unit in which they make sense. */
interface Handle {
  name: string;
  unit: string;
  take: string;
  release: string;
}

interface Plant {
  outer: Handle;
  inner: Handle;
}

const command = new Command("plant-inversions")
  .description("Reverses lock-order edges of PROJECT, each in a new file and behind a call, and counts those found.")
  .argument("<project>", "a folder with a compile_commands.json")
  .option("--seeds <list>", "one round for each", "1,2,3")
  .option("--count <n>", "inversions in a round", "20")
  .option("--need <percent>", "exit 1 if a round finds fewer", "90")
  .option("--cache-dir <dir>", "default: a temporary one")
  .parse();
const options = command.opts<{ seeds: string; count: string; need: string; cacheDir?: string }>();

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "plant-inversions-")));
const root = join(scratch, "project");
const database = join(root, "compile_commands.json");
try {
  const sources = copyProject(realpathSync(command.args[0]), root);
  const entries = JSON.parse(readFileSync(database, "utf8")) as object[];
  const { lockMap } = await scanCopy();
  const candidates = plantsFor(lockMap, sources);
  console.log(`${lockMap.nestings.length} edges, of which ${candidates.length} can be reversed`);
  for (const seed of options.seeds.split(",")) {
    const plants = draw(candidates, seed, Number(options.count));
    for (const [file, text] of sources) writeFileSync(join(root, file), text, "latin1");
    const added = plants.map(write).map((file) => ({ directory: root, file, arguments: ["cc", "-c", file] }));
    writeFileSync(database, JSON.stringify([...entries, ...added]));
    const { findings } = await scanCopy();
    const missed = plants.filter((plant, number) => !findings.some((finding) => shows(finding, fileOf(plant, number))));
    for (const { outer, inner } of missed) console.log(`  missed ${inner.name} then ${outer.name}`);
    const found = plants.length - missed.length;
    console.log(`seed ${seed}: found ${found} of ${plants.length}`);
    if (plants.length === 0 || found * 100 < Number(options.need) * plants.length) process.exitCode = 1;
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}

function scanCopy(): Promise<Scan> {
  return scan({ path: root, root, cacheDir: options.cacheDir ?? join(scratch, "cache"), lockMap: true });
}

/** An edge whose reverse the code has already is no test. */
function plantsFor({ locks, nestings }: LockMap, sources: ReadonlyMap<string, string>): Plant[] {
  const handles = new Map(locks.map((lock) => [lock.id, handleOf(lock, sources)]));
  const isOneWay = (edge: LockNesting): boolean =>
    !nestings.some(({ outer, inner }) => outer === edge.inner && inner === edge.outer);
  return nestings.filter(isOneWay).flatMap((edge) => {
    const [outer, inner] = [handles.get(edge.outer), handles.get(edge.inner)];
    return outer && inner ? [{ outer, inner }] : [];
  });
}

/** None for a lock that code outside its function cannot name, or whose type has no known spelling. */
function handleOf(
  { id, name, kind, place, takenBy }: LockInfo,
  sources: ReadonlyMap<string, string>,
): Handle | undefined {
  const unit = [place, ...takenBy].find((where) => where && sources.has(where.file))?.file;
  const spelling = SPELLINGS.find(([type]) => type.test(kind));
  const split = name.lastIndexOf("::");
  const isGlobal = id.startsWith("::");
  if (!unit || !spelling || id.includes("(") || (!isGlobal && split < 0)) return undefined;
  const object = isGlobal ? name : `((struct ${name.slice(0, split)} *)object)->${name.slice(split + 2)}`;
  const lock = id.endsWith("*") ? `(*${object})` : object;
  return { name, unit, take: spelling[1].replace("@", lock), release: spelling[2].replace("@", lock) };
}

function draw(plants: Plant[], seed: string, count: number): Plant[] {
  const ticket = ({ outer, inner }: Plant): number =>
    createHash("sha256").update(`${seed} ${outer.name} ${inner.name}`).digest().readUInt32BE();
  return plants.toSorted((a, b) => ticket(a) - ticket(b)).slice(0, count);
}

function fileOf({ inner }: Plant, number: number): string {
  return `planted_${number}${extname(inner.unit)}`;
}

/** The locks are reached through small functions in units that know their types. Gives the new file's name. */
function write(plant: Plant, number: number): string {
  const { outer, inner } = plant;
  const prototypes: string[] = [];
  const define = (verb: string, unit: string, body: string): string => {
    const linkage = '\n#ifdef __cplusplus\nextern "C"\n#endif\n';
    const head = `${linkage}void planted_${number}_${verb}(void *object)`;
    appendFileSync(join(root, unit), `${head} { ${body}; }\n`);
    prototypes.push(`${head};`);
    return `planted_${number}_${verb}`;
  };
  const enter = define("enter", inner.unit, inner.take);
  const leave = define("leave", inner.unit, inner.release);
  const visit = define("visit", outer.unit, `${outer.take}; ${outer.release}`);
  const body = `void planted_${number}(void *a, void *b) {\n  ${enter}(a);\n  ${visit}(b);\n  ${leave}(a);\n}\n`;
  writeFileSync(join(root, fileOf(plant, number)), `${prototypes.join("")}\n${body}`);
  return fileOf(plant, number);
}

function shows({ rule, trace }: Finding, file: string): boolean {
  return rule === "lock-order-cycle" && trace.some((step) => step.file === file);
}
