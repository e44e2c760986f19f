import assert from "node:assert/strict";
import { test } from "node:test";
import { FragmentClaims } from "../../src/scan/front-end/claims.js";
import { FrontEnd } from "../../src/scan/front-end/index.js";
import { withinSeconds } from "../../src/scan/front-end/time-limit.js";
import { planScan, Timings } from "../../src/scan/index.js";
import { databaseOf, makeFolder } from "../support/project.js";
import { SHOP, SHOP_FINDINGS, SHOP_UNITS } from "../support/shop.js";
import { scanFolder, scanWarm } from "./scanning.js";

function shopWith(extra) {
  const database = databaseOf([...SHOP_UNITS, ...Object.keys(extra)], "-Iinclude");
  return makeFolder({ ...SHOP, ...extra, "compile_commands.json": database });
}

test("a worker that dies or runs out of memory loses only its unit, and not the header that it claimed", async () => {
  const path = shopWith({ "a-crashes.c": '#include "till.h"', "a-hoards.c": '#include "till.h"' });
  const plan = await planScan({ path, jobs: 2, workerMemoryMiB: 128 });
  const frontEnd = new FrontEnd(plan, undefined, new Timings(), new URL("faulty-worker.js", import.meta.url));
  const files = (await frontEnd.lowerAll()).fragments().map(({ facts }) => facts.file);
  assert.deepEqual(files, ["include/till.h", ...SHOP_UNITS]);
  assert.match(frontEnd.failures.get(0).message, /worker died/);
  assert.match(frontEnd.failures.get(1).message, /limit of 128 MiB/);
  assert.equal(frontEnd.failures.size, 2);
});

test("workers that cannot even start end the scan with the cause", async () => {
  const scanning = scanFolder(shopWith({ "x.c": "", "y.c": "" }), { jobs: 2, workerMemoryMiB: 1 });
  await assert.rejects(scanning, /nothing could be analyzed.*limit of 1 MiB/);
});

test("work that never ends is stopped", () => {
  const forever = () => {
    for (;;);
  };
  assert.equal(withinSeconds(0.05, forever), undefined);
  assert.equal(
    withinSeconds(60, () => "done"),
    "done",
  );
});

test("a unit that passes the time limit is skipped with a notice that names it", async () => {
  const functions = Array.from({ length: 20_000 }, (_, index) => `int f${index}(int x) { return x + ${index}; }\n`);
  const scanning = scanFolder(makeFolder({ "a.c": functions.join("") }), { unitTimeoutSeconds: 0.001 });
  await assert.rejects(scanning, /nothing could be analyzed; a\.c: .*time limit of 0\.001 seconds/);
});

test("a bad unit does not stop the others, and is reported by warm scans too", async () => {
  const [folder, cacheDir] = [shopWith({ "a.c": Buffer.from("\x7fELF\0\0\0\x01".repeat(500)) }), makeFolder()];
  for (let round = 0; round < 2; round++) {
    const { sites, result, timings } = await scanWarm(folder, cacheDir);
    assert.equal(timings.verdictFromCache, round > 0);
    assert.deepEqual(sites, SHOP_FINDINGS);
    assert.deepEqual(
      result.notices.map(({ kind, file }) => [kind, file]),
      [["unit-skipped", "a.c"]],
    );
    assert.deepEqual([result.coverage.units, result.coverage.unitsAnalyzed], [5, 4]);
  }
});

test("a fragment's claim goes to the lowest unit, in any order", () => {
  const first = new FragmentClaims();
  const second = new FragmentClaims(first.memory);
  const granted = [first.claim("k", 5), second.claim("k", 7), second.claim("k", 0), first.claim("k", 5)];
  assert.deepEqual(granted, [true, false, true, false]);
  assert.ok(first.claim("other", 9));
});
