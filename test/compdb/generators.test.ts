import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { scan } from "../../src/index.js";
import { assertMarks } from "../support/marks.js";
import { makeFolder } from "../support/project.js";

// scripts/record-databases.ts writes these from the real generators.
const RECORDED = fileURLToPath(new URL("recorded", import.meta.url));
const PROJECT = path.join(RECORDED, "project");
const sources = Object.fromEntries(
  readdirSync(path.join(PROJECT, "src")).map((name) => [`src/${name}`, readFileSync(path.join(PROJECT, "src", name))]),
);

for (const generator of readdirSync(RECORDED).filter((name) => name !== "project")) {
  test(`the database of ${generator}, made elsewhere, gives each finding once, in its source`, async () => {
    const checkout = makeFolder();
    cpSync(PROJECT, checkout, { recursive: true });
    cpSync(path.join(RECORDED, generator), path.join(checkout, "build"), { recursive: true });
    const result = await scan({ path: checkout, pathMap: [{ from: "/recorded", to: checkout }] });
    assert.deepEqual(result.notices, []);
    assert.equal(result.root, checkout);
    assertMarks(sources, result.findings);
    assert.equal(result.findings.length, 2);
    assert.equal(result.coverage.functions, 4);
  });
}
