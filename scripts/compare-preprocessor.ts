// Compares the preprocessor's tokens with those of `gcc -E`, on the units of a compile database.
// Both see empty files in place of system headers, and no model applies.
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { Command } from "commander";
import { loadProject } from "../src/compdb/index.js";
import type { Unit } from "../src/ir/unit.js";
import { Preprocessor } from "../src/preprocess/index.js";
import { gccTokens } from "../test/preprocess/support.js";

const command = new Command("compare-preprocessor")
  .argument("<path>", "a compile database, or the folder that holds one")
  .option("--every <n>", "compare only every nth unit", Number, 1)
  .parse();
const { every } = command.opts<{ every: number }>();
const project = await loadProject(command.args[0]);
const scratch = realpathSync(mkdtempSync(path.join(tmpdir(), "lockscope-compare-")));
// Deep, so that a stub for `../../x.h` stays inside the scratch folder.
const stubs = path.join(scratch, "a/b/c/stubs");
mkdirSync(stubs, { recursive: true });

function newPreprocessor(): Preprocessor {
  const none = new Set<string>();
  return new Preprocessor({ root: project.root, libraries: [], annotationMacros: none, threadSafetyAttributes: none });
}

/** The brace keeps all headers in one fragment, in gcc's order. `__COUNTER__` is fixed, as ours counts by file. */
function wrap(unit: Unit, index: number): Unit {
  const file = path.join(scratch, `unit-${index}.${unit.language === "c" ? "c" : "cpp"}`);
  writeFileSync(file, `{\n${[...unit.forcedIncludes, unit.file].map((name) => `#include "${name}"\n`).join("")}`);
  const macros = [...unit.macros, { name: "__COUNTER__", value: "0" }];
  return { ...unit, file, macros, forcedIncludes: [], hostIncludes: false, systemDirs: [...unit.systemDirs, stubs] };
}

function gccFlags(unit: Unit): string[] {
  return [
    ...(unit.standard ? [`-std=${unit.standard}`] : []),
    ...unit.switches,
    ...unit.quoteDirs.flatMap((folder) => ["-iquote", folder]),
    ...unit.includeDirs.flatMap((folder) => ["-I", folder]),
    ...unit.systemDirs.flatMap((folder) => ["-isystem", folder]),
    ...unit.macros.map(({ name, value }) => (value === null ? `-U${name}` : `-D${name}=${value}`)),
    unit.file,
  ];
}

let preprocessor = newPreprocessor();

function ourTokens(unit: Unit): string[] {
  for (;;) {
    const { fragments, notices } = preprocessor.run(unit);
    const missing = notices.flatMap(({ message }) => /^The header (.*) was not found/.exec(message)?.[1] ?? []);
    const files = missing.map((name) => path.join(stubs, name)).filter((file) => file.startsWith(scratch));
    if (files.length === 0) return fragments.flatMap((fragment) => fragment.tokens().text);
    for (const file of files) {
      mkdirSync(path.dirname(file), { recursive: true });
      writeFileSync(file, "");
    }
    preprocessor = newPreprocessor();
  }
}

/** Without pragmas, and with one `""` for each run of strings. */
function comparable(tokens: string[]): string[] {
  const kept: string[] = [];
  let pragmaDepth = -1;
  for (const token of tokens) {
    if (token === "__pragma") pragmaDepth = 0;
    else if (pragmaDepth < 0 && !token.endsWith('"')) kept.push(token);
    else if (pragmaDepth < 0 && kept.at(-1) !== '""') kept.push('""');
    else if (pragmaDepth >= 0 && token === "(") pragmaDepth++;
    else if (pragmaDepth >= 0 && token === ")" && --pragmaDepth === 0) pragmaDepth = -1;
  }
  return kept;
}

const totals = { equal: 0, different: 0, "rejected by gcc": 0, "tokens in equal units": 0 };
for (const [index, original] of project.units.entries()) {
  if (index % every !== 0) continue;
  const name = path.relative(project.root, original.file);
  const unit = wrap(original, index);
  const ours = comparable(ourTokens(unit));
  let theirs: string[];
  try {
    theirs = comparable(gccTokens(gccFlags(unit)));
  } catch (error) {
    console.log(`${name}: gcc rejects it: ${/error: .*/.exec(String(error))?.[0]}`);
    totals["rejected by gcc"]++;
    continue;
  }
  const first = [...ours, ""].findIndex((token, at) => token !== (theirs[at] ?? ""));
  const around = (tokens: string[]): string => tokens.slice(Math.max(0, first - 12), first + 12).join(" ");
  if (first >= 0) console.log(`${name}: differs at token ${first}\n  ours: ${around(ours)}\n  gcc:  ${around(theirs)}`);
  else totals["tokens in equal units"] += ours.length;
  totals[first < 0 ? "equal" : "different"]++;
}
rmSync(scratch, { recursive: true });
console.log(totals);
process.exitCode = totals.different > 0 ? 1 : 0;
