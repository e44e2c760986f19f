import assert from "node:assert/strict";
import { appendFileSync, cpSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { hashCode } from "../../src/cache/code-hashes.js";
import { makeFolder } from "../support/project.js";

test("a change to a stage's code renews its entries and the later stages', not the earlier ones'", () => {
  const copy = makeFolder();
  for (const name of ["package.json", "src"]) {
    cpSync(new URL(`../../${name}`, import.meta.url), path.join(copy, name), { recursive: true });
  }
  const renewedBy = (file) => {
    const before = hashCode(copy);
    appendFileSync(path.join(copy, "src", file), "// changed\n");
    return Object.entries(hashCode(copy)).flatMap(([stage, hash]) => (hash === before[stage] ? [] : stage));
  };
  assert.deepEqual(renewedBy("models/index.ts"), ["headers", "units", "summaries", "results"]);
  assert.deepEqual(renewedBy("lower/index.ts"), ["units", "summaries", "results"]);
  assert.deepEqual(renewedBy("analysis/index.ts"), ["summaries", "results"]);
  assert.deepEqual(renewedBy("rules/index.ts"), ["results"]);
  assert.deepEqual(renewedBy("report/index.ts"), []);
});
