import assert from "node:assert/strict";
import { chmodSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import glob from "fast-glob";
import { readRun, runCli, startCli } from "../support/cli.js";
import { makeFolder, writeFiles } from "../support/project.js";
import { SHOP } from "../support/shop.js";

const COPIES = 60;
const LARGER_SHOP = {
  "till.h": SHOP["include/till.h"],
  "till.c": SHOP["till.c"],
  ...Object.fromEntries(
    Array.from({ length: COPIES }, (_, index) => [`pay${index}.c`, SHOP["pay.c"].replace("pay", `pay${index}`)]),
  ),
};

const reference = makeFolder(LARGER_SHOP);
await runCli(reference, "scan", "--no-cache");
const expected = readRun(reference).results;

test("the reference scan finds every leak", () => assert.equal(expected.length, COPIES + 1));

describe("the old log is whole and the cache is usable after", { skip: process.platform === "win32" }, () => {
  for (const [signal, entries] of [
    ["SIGINT", 1],
    ["SIGKILL", 1],
    ["SIGKILL", COPIES / 2],
    ["SIGKILL", COPIES],
  ] as const) {
    test(`${signal}, with ${entries} units cached`, async () => {
      const folder = makeFolder({ ...LARGER_SHOP, "lockscope.sarif": '{ "runs": [{ "results": "old" }] }' });
      const { child, finished } = startCli(folder, ["scan"]);
      const cached = () => glob.sync(".lockscope-cache/v1/units/*", { cwd: folder }).length;
      while (child.exitCode === null && cached() < entries) await sleep(2);
      child.kill(signal);
      await finished;
      // The scan may have won the race.
      const { results } = readRun(folder);
      if (results !== "old") assert.deepEqual(results, expected);
      assert.equal((await runCli(folder, "scan")).code, 0);
      assert.deepEqual(readRun(folder).results, expected);
    });
  }
});

test("two scans can share one cache", async () => {
  const folder = makeFolder(LARGER_SHOP);
  const logs = ["first.sarif", "second.sarif"];
  await Promise.all(logs.map((log) => runCli(folder, "scan", "-o", log)));
  for (const log of logs) assert.deepEqual(readRun(folder, log).results, expected);
});

describe("where writes fail", { skip: process.platform !== "linux" }, () => {
  /** No file may grow past 512 bytes, which fails writes midway as a full disk does. */
  const FULL_DISK = ["sh", "-c", 'ulimit -f 1 && exec "$@"', "sh"];
  /** Root may write anywhere, unless it gives that right up. */
  const UNPRIVILEGED = process.getuid?.() === 0 ? ["setpriv", "--bounding-set=-dac_override"] : [];

  test("a full cache costs a warning, and leaves nothing half written", async () => {
    const folder = makeFolder(LARGER_SHOP);
    const { stdout, stderr } = await startCli(folder, ["scan", "-o", "-"], FULL_DISK).finished;
    assert.deepEqual(JSON.parse(stdout).runs[0].results, expected);
    assert.match(stderr, /warning: the cache .* cannot be written: file too large/);
    assert.deepEqual(glob.sync("**/*.tmp", { cwd: folder, dot: true }), []);
  });

  test("a log that does not fit leaves the old one", async () => {
    const folder = makeFolder({ ...SHOP, "lockscope.sarif": "old" });
    const { code, stderr } = await startCli(folder, ["scan", "--no-cache"], FULL_DISK).finished;
    assert.deepEqual([code, stderr], [2, "lockscope: lockscope.sarif: cannot be written: file too large\n"]);
    assert.equal(readFileSync(path.join(folder, "lockscope.sarif"), "utf8"), "old");
  });

  test("a read-only cache is still read", async (context) => {
    const folder = makeFolder(LARGER_SHOP);
    await runCli(folder, "scan");
    const layout = path.join(folder, ".lockscope-cache/v1");
    const setMode = (mode) => readdirSync(layout).forEach((kind) => chmodSync(path.join(layout, kind), mode));
    setMode(0o555);
    context.after(() => setMode(0o755));
    writeFiles(folder, { "till.c": `${SHOP["till.c"]}\n` });
    const { stderr } = await startCli(folder, ["scan", "--timings"], UNPRIVILEGED).finished;
    assert.match(stderr, new RegExp(`permission denied[^]*units: ${COPIES} from the cache, 1 processed`));
    assert.deepEqual(readRun(folder).results, expected);
  });
});
