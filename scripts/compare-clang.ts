// Fails unless each warning of `clang -Wthread-safety` on the annotated test sources is a finding too, or is marked as false.
// usage: tsx scripts/compare-clang.ts [FOLDER]     (needs clang-19; CLANG overrides it)
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import glob from "fast-glob";
import { lineOf } from "../src/ir/place.js";
import { planScan, Scanner } from "../src/scan/index.js";

const CLANG = process.env.CLANG ?? "clang-19";
const FLAGS = ["-std=c++17", "-fsyntax-only", "-Wthread-safety", "-Wthread-safety-beta"];
const WARNING = /^(.+?):(\d+):\d+: warning: (.*) \[-Wthread-safety/gm;
const FALSE_WARNING = "// clang only";

const folder = resolve(process.argv[2] ?? join(import.meta.dirname, "../test/contracts/clang"));

/** By `file:line`. */
function clangWarnings(): Map<string, string> {
  const sources = glob.sync("**/*.cpp", { cwd: folder }).sort();
  const { status, stderr, error } = spawnSync(CLANG, [...FLAGS, ...sources], { cwd: folder, encoding: "utf8" });
  if (status !== 0) throw new Error(`${CLANG} failed: ${error?.message ?? stderr}`);
  return new Map([...stderr.matchAll(WARNING)].map(([, file, line, message]) => [`${file}:${line}`, message]));
}

function isMarkedFalse(site: string): boolean {
  const [file, line] = site.split(":");
  return readFileSync(join(folder, file), "utf8").split("\n")[Number(line) - 1].includes(FALSE_WARNING);
}

const theirs = clangWarnings();
const { findings } = await new Scanner(await planScan({ path: folder, root: folder, jobs: 0 })).scan();
const ours = new Map(
  findings
    .filter(({ suppression }) => !suppression)
    .map(({ place, rule }) => [`${place.file}:${lineOf(place.at)}`, rule]),
);

const clangOnly = [...theirs.keys()].filter((site) => !ours.has(site));
const missed = clangOnly.filter((site) => !isMarkedFalse(site));
const oursOnly = [...ours.keys()].filter((site) => !theirs.has(site));
for (const site of clangOnly)
  console.log(`${missed.includes(site) ? "MISSED" : "false in Clang"}: ${site} ${theirs.get(site)}`);
for (const site of oursOnly) console.log(`only in lockscope: ${site} ${ours.get(site)}`);
console.log(
  `Clang warns on ${theirs.size} lines: ${theirs.size - clangOnly.length} are findings too, ${clangOnly.length - missed.length} are false ` +
    `and ${missed.length} are missed. ${oursOnly.length} lines have only a finding.`,
);
process.exitCode = missed.length > 0 || theirs.size === 0 ? 1 : 0;
