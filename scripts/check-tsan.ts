// Runs the race cases under ThreadSanitizer, and fails if it reports a race on a line that is marked as correct.
// usage: tsx scripts/check-tsan.ts [CASE_FOLDER...]     (needs clang-19 and its sanitizer runtime; CLANG overrides it)
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import glob from "fast-glob";

const CLANG = process.env.CLANG ?? "clang-19";
const RUNS = 5;
const RUN_SECONDS = 60;
const RACE_RULES = "data-race|inconsistent-guard|double-checked-locking|hand-rolled-lock";
const DEFECT = new RegExp(`expect(-one)?: (${RACE_RULES})`);
const MARKED = /\b(expect|expect-one|allow):/;
/** The cases call functions that they only declare. Each gives the other threads time to run. */
const STUB = "#include <unistd.h>\nlong stub(void) { usleep(500); return 0; }\n";

type Verdict = "fires" | "not triggered" | "not runnable" | "FIRES ON A TWIN";

function run(command: string, args: string[], seconds = 120): { ok: boolean; output: string } {
  const { status, stderr, error } = spawnSync(command, args, { encoding: "utf8", timeout: seconds * 1000 });
  if (error && "code" in error && error.code === "ENOENT") throw new Error(`${command} is not installed`);
  return { ok: status === 0, output: stderr };
}

/** A library gets a `main` that calls each of its functions that takes no argument. */
function programOf(sources: string[], work: string): string[] | undefined {
  const text = sources.map((source) => readFileSync(source, "utf8")).join("\n");
  if (/^int main\(/m.test(text)) return sources;
  const entries = [...text.matchAll(/^(?!static)\w[\w:<> ]* \*?(\w+)\((?:void)?\)\n\{/gm)].map(
    ([, name]) => `${name}();`,
  );
  if (entries.length === 0 || !/pthread_create|thrd_create|std::(j?thread|async)/.test(text)) return undefined;
  const driver = join(work, sources[0].endsWith(".c") ? "driver.c" : "driver.cpp");
  writeFileSync(
    driver,
    `${sources.map((source) => `#include "${source}"\n`).join("")}int main() { ${entries.join(" ")} }\n`,
  );
  return [driver];
}

function build(sources: string[], work: string): string | undefined {
  const binary = join(work, "case");
  const stub = join(work, "stub.c");
  writeFileSync(stub, STUB);
  const objects: string[] = [];
  for (const source of [...sources, stub]) {
    const object = join(work, `${objects.length}.o`);
    const standard = source.endsWith(".c") ? "-std=gnu17" : "-std=c++20";
    if (!run(CLANG, [standard, "-g", "-w", "-fsanitize=thread", "-c", source, "-o", object]).ok) return undefined;
    objects.push(object);
  }
  const link = ["--driver-mode=g++", "-fsanitize=thread", "-Wl,--no-demangle", ...objects, "-o", binary];
  const missing = new Set(
    [...run(CLANG, link).output.matchAll(/undefined reference to `([^']+)'/g)].map(([, name]) => name),
  );
  const linked = run(CLANG, [...link, ...[...missing].map((name) => `-Wl,--defsym=${name}=stub`)]);
  if (!linked.ok) throw new Error(linked.output);
  return binary;
}

/** For each race reported, the case's lines that are on the stacks of its two accesses. */
function racesOf(binary: string, files: string[]): string[][] {
  // The sanitizer cannot map its shadow memory under the wide address randomization of recent kernels.
  const unrandomized = run("setarch", ["-R", "true"]).ok;
  const once = (): string =>
    (unrandomized ? run("setarch", ["-R", binary], RUN_SECONDS) : run(binary, [], RUN_SECONDS)).output;
  const output = Array.from({ length: RUNS }, once).join("");
  if (output.includes("FATAL: ThreadSanitizer")) throw new Error(output);
  return (
    output
      .split("WARNING: ThreadSanitizer: ")
      .filter((report) => /^(data race|heap-use-after-free)/.test(report))
      // A run that is stopped for taking too long can leave a report without its stacks.
      .filter((report) => report.includes("SUMMARY: ThreadSanitizer"))
      .map((report) => [
        ...report
          .split("\n\n")
          .slice(0, 2)
          .join("\n")
          .matchAll(/(\S+):(\d+):\d+/g),
      ])
      .map((frames) => frames.filter(([, file]) => files.includes(file)).map(([, file, line]) => `${file}:${line}`))
  );
}

function isMarked(site: string): boolean {
  const at = site.lastIndexOf(":");
  return MARKED.test(readFileSync(site.slice(0, at), "utf8").split("\n")[Number(site.slice(at + 1)) - 1]);
}

function check(files: string[]): { verdict: Verdict; detail?: string } {
  const work = mkdtempSync(join(tmpdir(), "lockscope-tsan-"));
  try {
    const program = programOf(
      files.filter((file) => !file.endsWith(".h")),
      work,
    );
    const binary = program && build(program, work);
    if (!binary) return { verdict: "not runnable" };
    const races = racesOf(binary, files);
    const stray = races.find((sites) => !sites.some(isMarked));
    if (stray) return { verdict: "FIRES ON A TWIN", detail: stray.map((site) => basename(site)).join(" ") };
    return { verdict: races.length > 0 ? "fires" : "not triggered" };
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

const roots = process.argv.length > 2 ? process.argv.slice(2) : [resolve(import.meta.dirname, "../test/cases")];
const files = roots.flatMap((cwd) => glob.sync("**/*.{c,cpp,h}", { cwd, absolute: true })).sort();
const folders = new Set(files.filter((file) => DEFECT.test(readFileSync(file, "utf8"))).map((file) => dirname(file)));
const counts = new Map<Verdict, number>();
for (const folder of folders) {
  const { verdict, detail = "" } = check(files.filter((file) => dirname(file) === folder));
  counts.set(verdict, (counts.get(verdict) ?? 0) + 1);
  console.log(`${verdict.padEnd(16)} ${basename(dirname(folder))}/${basename(folder)} ${detail}`.trimEnd());
}
console.log([...counts].map(([verdict, count]) => `${count} ${verdict}`).join(", "));
process.exitCode = counts.has("FIRES ON A TWIN") || !counts.has("fires") ? 1 : 0;
