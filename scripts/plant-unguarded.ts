/** Measures recall for unguarded data: takes the locking out of some functions in a copy of a project, and scans it. */
import { createHash } from "node:crypto";
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import type { Location, Result } from "sarif";
import { copyProject } from "./support/copy-project.js";
import { identityOf, placeOf, scanResults } from "./support/scan-log.js";
import { compiledLines } from "./unguarded/compiled-lines.js";
import type { Removal } from "./unguarded/sites.js";
import { removalsByFunction } from "./unguarded/sites.js";

const RULES = ["inconsistent-guard", "data-race", "double-checked-locking", "hand-rolled-lock", "guarded-access"];

type Plant = Removal & { file: string };

const command = new Command("plant-unguarded")
  .description(
    "Removes a guard, or a lock and unlock pair, from functions of a copy of PROJECT, and counts those found.",
  )
  .argument("<project>", "a folder with a compile_commands.json")
  .option("--seeds <list>", "one round for each", "1,2,3")
  .option("--count <n>", "functions in a round", "30")
  .option("--need <percent>", "exit 1 if a round finds fewer", "70")
  .option("--cache-dir <dir>", "default: a temporary one")
  .parse();
const options = command.opts<{ seeds: string; count: string; need: string; cacheDir?: string }>();

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "plant-unguarded-")));
const root = join(scratch, "project");
try {
  const sources = copyProject(realpathSync(command.args[0]), root);
  // A lock in an inactive `#if` branch is no part of the program, so its removal is no fault.
  const compiled = await compiledLines(root);
  const plantsOf = (removals: Removal[], file: string): Plant[] =>
    removals.filter(({ lines }) => compiled.get(file)?.has(lines[0])).map((removal) => ({ ...removal, file }));
  const functions = [...sources]
    .flatMap(([file, text]) => removalsByFunction(text).map((removals) => plantsOf(removals, file)))
    .filter((plants) => plants.length > 0);
  console.log(`${functions.length} functions lock`);
  const clean = new Set(scan().map(identityOf));
  for (const seed of options.seeds.split(",")) {
    const plants = draw(functions, seed, Number(options.count));
    for (const [file, text] of sources) writeFileSync(join(root, file), without(text, plants, file), "latin1");
    const found = score(
      seed,
      plants,
      scan().filter((result) => !clean.has(identityOf(result))),
    );
    if (plants.length === 0 || found * 100 < Number(options.need) * plants.length) process.exitCode = 1;
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}

/** Every function that locks is as likely as any other, and so is each removal within it. */
function draw(functions: Plant[][], seed: string, count: number): Plant[] {
  const ticket = (plant: Plant, purpose: string): number =>
    createHash("sha256").update(`${seed} ${purpose} ${plant.file} ${plant.first}`).digest().readUInt32BE();
  return functions
    .toSorted((a, b) => ticket(a[0], "function") - ticket(b[0], "function"))
    .slice(0, count)
    .map((plants) => plants[ticket(plants[0], "removal") % plants.length]);
}

/** Every line keeps its number, and an `if` keeps a body. */
function without(text: string, plants: Plant[], file: string): string {
  const lines = text.split("\n");
  for (const plant of plants) {
    if (plant.file === file) for (const line of plant.lines) lines[line] = lines[line].replace(/\S[^;]*/, "");
  }
  return lines.join("\n");
}

function scan(): Result[] {
  return scanResults(root, scratch, options.cacheDir).filter(({ ruleId }) => RULES.includes(ruleId ?? ""));
}

/** A fault is found if a new result stands in its function, or in a callee with a trace that comes through it. */
function score(seed: string, plants: Plant[], results: Result[]): number {
  const isIn = (plant: Plant, location: Location | undefined): boolean => {
    const { file, line } = placeOf(location);
    return file === plant.file && line >= plant.first && line <= plant.last;
  };
  const standsIn = (plant: Plant, result: Result): boolean => isIn(plant, result.locations?.[0]);
  const shows = (plant: Plant, result: Result): boolean =>
    standsIn(plant, result) ||
    (result.codeFlows?.[0].threadFlows[0].locations ?? []).some(({ location }) => isIn(plant, location));

  const found = plants.filter((plant) => results.some((result) => shows(plant, result)));
  for (const plant of plants) if (!found.includes(plant)) console.log(`  missed ${plant.file}:${plant.lines[0] + 1}`);
  const inPlace = found.filter((plant) => results.some((result) => standsIn(plant, result)));
  const warned = found.filter((plant) => results.some((result) => result.level !== "note" && shows(plant, result)));
  const elsewhere = results.filter((result) => !plants.some((plant) => shows(plant, result)));
  console.log(
    `seed ${seed}: found ${found.length} of ${plants.length} (${inPlace.length} in the function itself, ` +
      `${warned.length} as warnings); ${elsewhere.length} new results elsewhere`,
  );
  return found.length;
}
