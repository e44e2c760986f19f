import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { REPORTED_HERE } from "../../src/rules/catalog/examples/index.js";
import { ruleCatalog } from "../../src/rules/catalog/index.js";
import { checkMarks } from "../support/scan-sources.js";
import { REPOSITORY } from "./fixtures.js";

for (const { id } of ruleCatalog) {
  test(`docs/rules/${id}.md: the defect gives that finding alone, and the twin gives none`, async () => {
    const page = readFileSync(`${REPOSITORY}/docs/rules/${id}.md`, "utf8");
    const [[, language, defect], [, , correct]] = page.matchAll(/```(\w+)\n([^`]*)```/g);
    assert.ok(defect.includes(REPORTED_HERE));
    await checkMarks({ [`defect.${language}`]: defect.replace(REPORTED_HERE, `// expect: ${id}`) }, { enable: [id] });
    await checkMarks({ [`correct.${language}`]: correct }, { enable: [id] });
  });
}
