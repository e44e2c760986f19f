import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import { readRun, runCli } from "../support/cli.js";
import { databaseOf, makeFolder, writeFiles } from "../support/project.js";
import { SHOP, SHOP_UNITS } from "../support/shop.js";

const rulesIn = (run) => run.results.map(({ ruleId }) => ruleId);

test("a scan prints diagnostics, writes the log and the cache, and exits 0", async () => {
  const folder = makeFolder(SHOP);
  const { code, stdout, stderr } = await runCli(folder, "scan");
  assert.deepEqual([code, stderr], [0, ""]);
  assert.match(stdout, /^pay\.c:4:5: .*lock-leak/m);
  assert.deepEqual(rulesIn(readRun(folder)), ["double-lock", "lock-leak"]);
  assert.deepEqual(readRun(folder).properties.coverage, {
    units: 4,
    unitsAnalyzed: 4,
    functions: 6,
    functionsAnalyzed: 6,
  });
  assert.ok(existsSync(path.join(folder, ".lockscope-cache")));
});

test("with -o -, standard output holds the log alone, and --no-cache writes nothing", async () => {
  const folder = makeFolder(SHOP);
  const before = readdirSync(folder);
  const { stdout, stderr } = await runCli(folder, "scan", "-o", "-", "--no-cache", "-j", "2", "--category", "night");
  assert.match(JSON.parse(stdout).runs[0].automationDetails.id, /^night/);
  assert.match(stderr, /pay\.c:4:5/);
  assert.deepEqual(readdirSync(folder), before);
});

test("without a database it says so, and takes -I, -D, --root and rule flags", async () => {
  const folder = makeFolder({
    "src/audit.c": SHOP["audit.c"],
    "src/till.c": SHOP["till.c"],
    "x/till.h": SHOP["include/till.h"],
  });
  const flags = ["-Ix", "-D", "TWICE=1", "--root", ".", "--disable", "lock-leak,C26117"];
  assert.match((await runCli(folder, "scan", "src", ...flags)).stderr, /no compile database/);
  const files = readRun(folder).results.map(({ locations }) => locations[0].physicalLocation.artifactLocation.uri);
  assert.deepEqual(files, ["src/audit.c", "x/till.h"]);
});

test("--fail-on counts findings at its level or above, and with a baseline only new ones", async () => {
  const folder = makeFolder({ ...SHOP, "notes.json": '{ "rules": { "lock-leak": "note", "double-lock": "note" } }' });
  const codeOf = async (...flags) => (await runCli(folder, "scan", ...flags)).code;
  assert.equal(await codeOf("--fail-on", "warning", "--config", "notes.json"), 0);
  assert.equal(await codeOf("--fail-on", "warning"), 1);
  assert.equal(await codeOf("--fail-on", "warning", "--baseline", "lockscope.sarif"), 0);
  assert.equal(await codeOf("--fail-on", "warning", "--baseline", "lockscope.sarif", "-DTWICE"), 1);
  assert.deepEqual(
    readRun(folder).results.map((each) => each.baselineState),
    ["new", "unchanged", "unchanged"],
  );
});

test("--open-only leaves suppressed results out of the log", async () => {
  const folder = makeFolder({ ...SHOP, "pay.c": SHOP["pay.c"].replace("expect:", "lockscope-ignore") });
  await runCli(folder, "scan");
  assert.equal(readRun(folder).results[1].suppressions[0].kind, "inSource");
  await runCli(folder, "scan", "--open-only");
  assert.deepEqual(rulesIn(readRun(folder)), ["double-lock"]);
});

test("--strict exits 2 for a skipped unit or header, after writing the log, but not for assembly", async () => {
  const database = (extra) => ({ "compile_commands.json": databaseOf([...SHOP_UNITS, extra], "-Iinclude") });
  const folder = makeFolder({ ...SHOP, ...database("gone.c") });
  const skipped = await runCli(folder, "scan", "--strict");
  assert.equal(skipped.code, 2);
  assert.match(skipped.stderr, /--strict: .*gone\.c/);
  assert.match(JSON.stringify(readRun(folder).invocations[0].toolExecutionNotifications), /gone\.c/);
  writeFiles(folder, database("boot.S"));
  assert.equal((await runCli(folder, "scan", "--strict")).code, 0);
  writeFiles(folder, { "clock.c": '#include "gone.h"' });
  assert.equal((await runCli(folder, "scan", "--strict")).code, 2);
});

test("--html writes a page with the lock map, and --timings shows stages and hits", async () => {
  const folder = makeFolder(SHOP);
  const { stderr } = await runCli(folder, "scan", "--html", "out/report.html", "--timings");
  assert.match(readFileSync(path.join(folder, "out/report.html"), "utf8"), /^<!doctype html>[^]*till::lock/i);
  assert.match(stderr, /front end[^]*units: 0 from the cache, 4 processed[^]*Slowest units:\n.*\.c/);
});

test("nothing that a database names is run", async () => {
  const command = "./cc $(touch ran) `touch ran` -fplugin=./cc clock.c; touch ran";
  const folder = makeFolder({ ...SHOP, "compile_commands.json": JSON.stringify([{ file: "clock.c", command }]) });
  assert.equal((await runCli(folder, "scan")).code, 0);
  assert.ok(!existsSync(path.join(folder, "ran")));
});

describe("bad input gets one line and exit 2, and leaves the old log", { concurrency: 2 }, () => {
  const folder = makeFolder({
    ...SHOP,
    "lockscope.sarif": "old",
    "broken.json": "[{",
    "binary.c": Buffer.alloc(999, "\x7fELF\0\0\0"),
    "moved.json": databaseOf(["/ci/job/pay.c"]),
  });
  const cases = {
    "gone.json": /gone\.json: no such file/,
    "broken.json": /broken\.json:1: not a valid compile database/,
    "moved.json": /try --path-map \/ci\/job=/,
    "binary.c": /nothing could be analyzed; binary\.c: .*binary/,
    "--config broken.json": /broken\.json/,
    "--baseline broken.json": /broken\.json/,
    "--root gone": /gone: the root is not a folder/,
    "--enable nothing": /unknown rule 'nothing'/,
    "-j 0": /--jobs.*whole number/,
    "--fail-on sometimes": /error, warning, note, never/,
    "--path-map x": /OLD=NEW/,
    "--no-cache --cache-dir x": /cannot be used with/,
    "-o include": /include: cannot be written: it is a folder/,
    "gone.json -o pay.c/log": /pay\.c\/log: cannot be written/,
    "--html pay.c/page": /pay\.c\/page: cannot be written/,
  };
  for (const [words, cause] of Object.entries(cases)) {
    test(words, async () => {
      const { code, stdout, stderr } = await runCli(folder, "scan", ...words.split(" "));
      assert.deepEqual([code, stdout], [2, ""]);
      assert.match(stderr.replace(/.*no compile database.*\n/, ""), /^lockscope: .*\n$/);
      assert.match(stderr, cause);
      assert.equal(readFileSync(path.join(folder, "lockscope.sarif"), "utf8"), "old");
    });
  }
});
