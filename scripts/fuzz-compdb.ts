// Feeds damaged databases, response files and flags files to the reader. Anything but units or an InputError is a bug.
// usage: tsx scripts/fuzz-compdb.ts [RUNS] [SEED]
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import glob from "fast-glob";
import { loadProject } from "../src/compdb/index.js";
import { InputError } from "../src/ir/notice.js";
import { makeFolder, writeFiles } from "../test/support/project.js";

const [numRuns = 20_000, seed = 1] = process.argv.slice(2).map(Number);
const SLOW_MS = 2000;

const recorded = glob
  .sync("*/compile_commands.json", {
    cwd: fileURLToPath(new URL("../test/compdb/recorded", import.meta.url)),
    absolute: true,
  })
  .map((file) => readFileSync(file));

const PIECES = [
  ..."cc cl.exe clang-cl ccache env -D -U -I /I /D /FI -include -x c++ -std= --sysroot --target -Xclang".split(" "),
  ..."-Wp, /link /clang: /Tp -- = , @ @flags.rsp @. a.c src/till.c .. / C:\\ \\\\ __proto__ constructor".split(" "),
  ...[" ", " ", " ", '"', "'", "\\", "\n", "\0", "\ud800", "é", "x".repeat(5000), "../".repeat(3000)],
];
const text = fc.array(fc.constantFrom(...PIECES), { maxLength: 20 }).map((pieces) => pieces.join(""));
const field = (usual: string) => fc.oneof({ weight: 4, arbitrary: fc.constant(usual) }, text, fc.jsonValue());
const entry = fc.record(
  { directory: field("."), file: field("a.c"), command: text, arguments: fc.oneof(fc.array(text), fc.jsonValue()) },
  { requiredKeys: ["file", "command"] },
);
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(8), fc.uint8Array({ maxLength: 4 })), { maxLength: 4 });
const mutated = fc.tuple(fc.constantFrom(...recorded), edits).map(([original, changes]) =>
  changes.reduce((bytes, [place, removed, inserted]) => {
    const at = place % bytes.length;
    return Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + removed)]);
  }, original),
);
const database = fc.oneof(
  mutated,
  fc.uint8Array(),
  fc.array(entry).map((entries) => JSON.stringify(entries)),
);

const folder = makeFolder({ "a.c": "", "src/till.c": "", "flags/a.c": "" });
const pathMap = [{ from: "/recorded", to: folder }];

async function load(target: string): Promise<void> {
  const start = performance.now();
  await loadProject(target, { pathMap }).catch((error) => {
    if (!(error instanceof InputError)) throw error;
  });
  if (performance.now() - start > SLOW_MS) throw new Error(`it took over ${SLOW_MS} ms`);
}

await fc.assert(
  fc.asyncProperty(database, fc.oneof(text, fc.uint8Array()), async (bytes, flags) => {
    writeFiles(folder, { "compile_commands.json": bytes, "flags.rsp": flags, "flags/compile_flags.txt": flags });
    await load(folder);
    await load(`${folder}/flags`);
  }),
  { numRuns, seed },
);
console.log(`${numRuns} runs from seed ${seed}: no crash and no hang`);
