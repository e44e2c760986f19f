import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { test } from "node:test";
import { columnOf, InputError, lineOf, scan } from "lockscope";
import { makeFolder } from "../support/project.js";
import { SHOP } from "../support/shop.js";

test("the built library scans on workers, gives a log, and writes nothing", async () => {
  const path = makeFolder(SHOP);
  const before = readdirSync(path);
  const result = await scan({ path, jobs: 2 });
  const { rule, place } = result.findings[1];
  assert.deepEqual([rule, place.file, lineOf(place.at), columnOf(place.at)], ["lock-leak", "pay.c", 4, 5]);
  assert.equal(result.sarif().runs[0].results.length, 2);
  assert.deepEqual(readdirSync(path), before);
});

test("bad input rejects with an InputError", () => assert.rejects(scan(makeFolder()), InputError));
