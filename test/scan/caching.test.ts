import assert from "node:assert/strict";
import { cpSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import glob from "fast-glob";
import { planScan, Scanner } from "../../src/scan/index.js";
import { databaseOf, makeFolder, writeFiles } from "../support/project.js";
import { SHOP, SHOP_FINDINGS, SHOP_UNITS } from "../support/shop.js";
import { scanFolder, scanWarm } from "./scanning.js";

const USERS_OF_HEADER = ["audit.c", "pay.c", "till.c"];
const entriesOf = (cacheDir) => glob.sync("v1/*/*", { cwd: cacheDir, absolute: true });

async function cachedShop(changes = {}) {
  const [folder, cacheDir] = [makeFolder({ ...SHOP, ...changes }), makeFolder()];
  return { folder, cacheDir, cold: await scanFolder(folder, { cacheDir }) };
}

async function afterEdit(edit, before = {}) {
  const { folder, cacheDir } = await cachedShop(before);
  writeFiles(folder, edit);
  return scanWarm(folder, cacheDir);
}

test("cold, warm and uncached scans agree, in process and on 1 and 2 jobs", async () => {
  const folder = makeFolder(SHOP);
  const expected = await scanFolder(folder);
  assert.deepEqual(expected.sites, SHOP_FINDINGS);
  for (const jobs of [1, 2]) {
    const cacheDir = makeFolder();
    const [uncached, cold, warm] = [
      await scanFolder(folder, { jobs }),
      await scanFolder(folder, { jobs, cacheDir }),
      await scanFolder(folder, { jobs, cacheDir }),
    ];
    for (const { result } of [uncached, cold, warm]) assert.deepEqual(result, expected.result);
    assert.deepEqual([cold.processed, warm.processed], [SHOP_UNITS, []]);
    assert.ok(warm.timings.resultFromCache);
  }
});

test("a cache serves another checkout, even where flags hold the checkout's path", async () => {
  const checkout = () => {
    const folder = makeFolder(SHOP);
    writeFiles(folder, { "compile_commands.json": databaseOf(SHOP_UNITS, `-I${folder}/include -DTOP=${folder}`) });
    return folder;
  };
  const [first, cacheDir, restored] = [checkout(), makeFolder(), makeFolder()];
  await scanFolder(first, { cacheDir });
  cpSync(cacheDir, restored, { recursive: true });
  rmSync(first, { recursive: true });
  assert.ok((await scanWarm(checkout(), restored)).timings.resultFromCache);
});

describe("a warm scan equals a cold one, and redoes only what depends on", () => {
  test("an edited source", async () => {
    const warm = await afterEdit({ "pay.c": SHOP["pay.c"].replace("return -1;", "coins = 0;") });
    assert.deepEqual(warm.sites, [SHOP_FINDINGS[0]]);
    assert.deepEqual(warm.processed, ["pay.c"]);
    assert.equal(warm.timings.frontEnd.fragmentsParsed, 1);
    assert.equal(warm.timings.summaries.computed, 1);
  });

  test("an edited header", async () => {
    const warm = await afterEdit({ "include/till.h": SHOP["include/till.h"].replace(/.*expect.*/, "") });
    assert.deepEqual(warm.sites, [SHOP_FINDINGS[1]]);
    assert.deepEqual(warm.processed, USERS_OF_HEADER);
  });

  test("a changed flag", async () => {
    const database = SHOP["compile_commands.json"].replace("-c audit.c", "-DTWICE -c audit.c");
    const warm = await afterEdit({ "compile_commands.json": database });
    assert.deepEqual(warm.sites, ["audit.c:6 double-lock", ...SHOP_FINDINGS]);
    assert.deepEqual(warm.processed, ["audit.c"]);
  });

  test("a changed response file", async () => {
    const database = SHOP["compile_commands.json"].replace("-c audit.c", "@flags -c audit.c");
    const warm = await afterEdit({ flags: "-DTWICE" }, { "compile_commands.json": database, flags: "" });
    assert.deepEqual([warm.sites[0], warm.processed], ["audit.c:6 double-lock", ["audit.c"]]);
  });

  test("an edited callee in another file", async () => {
    const warm = await afterEdit({ "till.c": SHOP["till.c"].replace(/pthread_mutex_\w+\(.*\)/g, "") });
    assert.deepEqual(warm.sites, [SHOP_FINDINGS[0]]);
    assert.deepEqual(warm.processed, ["till.c"]);
  });

  test("a header that newly shadows another", async () => {
    const warm = await afterEdit({ "local/till.h": SHOP["include/till.h"] }, { "local/other.h": "" });
    assert.equal(warm.sites[0], "local/till.h:9 double-lock");
    assert.deepEqual(warm.processed, USERS_OF_HEADER);
  });

  test("a header that was missing", async () => {
    const before = { "audit.c": SHOP["audit.c"].replace("\n", '\n#include "mode.h"\n') };
    const warm = await afterEdit({ "include/mode.h": "#define TWICE\n" }, before);
    assert.deepEqual([warm.sites[0], warm.processed], ["audit.c:7 double-lock", ["audit.c"]]);
    assert.deepEqual(warm.result.notices, []);
  });

  test("a unit that no longer includes the header that it owned", async () => {
    const warm = await afterEdit({ "audit.c": "" });
    assert.deepEqual(warm.sites, SHOP_FINDINGS);
    assert.deepEqual(warm.processed, ["audit.c", "pay.c"]);
  });

  test("a new ignore comment", async () => {
    const warm = await afterEdit({ "pay.c": SHOP["pay.c"].replace("expect: lock-leak", "lockscope-ignore lock-leak") });
    assert.deepEqual(warm.result.findings[1].suppression, {});
    assert.ok(warm.timings.verdictFromCache);
  });

  test("the configuration's rules", async () => {
    const warm = await afterEdit({ "lockscope.config.json": '{ "rules": { "double-lock": "off" } }' });
    assert.deepEqual([warm.sites, warm.processed], [[SHOP_FINDINGS[1]], []]);
  });
});

test("three shards, united by copying, leave a scan nothing to parse", async () => {
  const united = makeFolder();
  let indexed = 0;
  for (const index of [1, 2, 3]) {
    const cacheDir = makeFolder();
    const scanner = new Scanner(await planScan({ path: makeFolder(SHOP), cacheDir }));
    indexed += (await scanner.index({ index, count: 3 })).units;
    cpSync(cacheDir, united, { recursive: true });
  }
  assert.equal(indexed, SHOP_UNITS.length);
  const warm = await scanWarm(makeFolder(SHOP), united);
  assert.deepEqual([warm.sites, warm.processed], [SHOP_FINDINGS, []]);
});

describe("the results are the same with", () => {
  const damages = {
    truncated: (bytes) => bytes.subarray(0, bytes.length >> 1),
    emptied: () => "",
    flipped: (bytes) => bytes.with(-2, bytes.at(-2) ^ 1),
  };
  for (const [name, damage] of Object.entries(damages)) {
    test(`${name} entries, which the scan replaces`, async () => {
      const { folder, cacheDir } = await cachedShop();
      for (const entry of entriesOf(cacheDir)) writeFileSync(entry, damage(readFileSync(entry)));
      assert.deepEqual((await scanWarm(folder, cacheDir)).processed, SHOP_UNITS);
      assert.ok((await scanFolder(folder, { cacheDir })).timings.resultFromCache);
    });
  }

  test("a cache that cannot be written", async () => {
    const warm = await scanWarm(makeFolder(SHOP), path.join(makeFolder({ file: "" }), "file"));
    assert.equal(warm.cacheFailure, "not a directory");
  });

  test("a size bound, which the cache stays under", async () => {
    const [folder, cacheDir, bound] = [makeFolder(SHOP), makeFolder(), 3000];
    for (let round = 0; round < 2; round++) await scanWarm(folder, cacheDir, { cacheSizeMiB: bound / 2 ** 20 });
    assert.ok(entriesOf(cacheDir).reduce((sum, entry) => sum + statSync(entry).size, 0) <= bound);
  });
});

test("a file that changes during a scan does not leave a stale result", async () => {
  const [folder, cacheDir] = [makeFolder(SHOP), makeFolder()];
  const onProgress = ({ done }) => done === 0 && writeFiles(folder, { "pay.c": "" });
  await scanFolder(folder, { cacheDir, onProgress });
  writeFiles(folder, SHOP);
  assert.deepEqual((await scanWarm(folder, cacheDir)).sites, SHOP_FINDINGS);
});
