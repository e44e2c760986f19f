import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { scan } from "../../src/index.js";
import { copyOfSample } from "./fixtures.js";

const root = copyOfSample();
const result = await scan({ path: root, root, lockMap: true });

test("the sample gives the findings that its README lists, and nothing is skipped", () => {
  assert.deepEqual(result.findings.map((finding) => `${finding.rule} ${finding.function}`).sort(), [
    "inconsistent-guard Stats::pages_of",
    "lock-leak submit_job",
    "lock-order-cycle quota_revoke",
    "unnamed-guard Stats::total_pages",
  ]);
  assert.deepEqual(result.notices, []);
});

test("the sample's cycle runs through three files, and the lock map marks it", () => {
  const files = result.lockMap.nestings.filter((nesting) => nesting.inCycle).map((nesting) => nesting.place.file);
  assert.deepEqual(files.sort(), ["src/printer.c", "src/queue.c", "src/quota.c"]);
});

test("the sample compiles with its database's commands", () => {
  for (const { command } of JSON.parse(readFileSync(`${root}/compile_commands.json`, "utf8"))) {
    const [compiler, ...args] = command.split(" ");
    assert.doesNotThrow(() => execFileSync(compiler, [...args, "-fsyntax-only"], { cwd: root }));
  }
});
