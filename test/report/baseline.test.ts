import assert from "node:assert/strict";
import { test } from "node:test";
import { InputError } from "../../src/ir/notice.js";
import { createReport, failsAt, readBaseline } from "../../src/report/index.js";
import { makeFolder } from "../support/project.js";
import { baselineOf, leak, resultWith, runOf, sarifOf } from "./fixtures.js";

const log = sarifOf(resultWith([leak()]));

test("only new, unsuppressed findings at the level or above fail a scan", () => {
  const fails = (findings, level) => failsAt(createReport(resultWith(findings), baselineOf(log)), level);
  assert.equal(failsAt(createReport(resultWith([leak()])), "note"), true);
  assert.equal(fails([leak()], "note"), false);
  assert.equal(fails([leak(), leak()], "error"), true);
  assert.equal(fails([leak({ subject: "b", suppression: {} })], "note"), false);
  assert.equal(fails([leak({ subject: "b", level: "warning" })], "error"), false);
  assert.equal(fails([leak({ subject: "b", level: "warning" })], "warning"), true);
});

test("an absent result keeps its place and fingerprints, is told once, and is new if it returns", () => {
  const [before] = runOf(log).results;
  const mended = sarifOf(resultWith([]), {}, baselineOf(log));
  const [absent] = runOf(mended).results;
  assert.equal(absent.message.text, leak().message);
  assert.deepEqual(absent.partialFingerprints, before.partialFingerprints);
  assert.deepEqual(absent.locations![0].physicalLocation, before.locations![0].physicalLocation);
  assert.deepEqual(runOf(sarifOf(resultWith([]), {}, baselineOf(mended))).results, []);
  assert.equal(createReport(resultWith([leak()]), baselineOf(mended)).entries[0].state, "new");
});

test("a baseline may be saved as UTF-16", () => {
  assert.deepEqual(baselineOf(Buffer.from(`\ufeff${log}`, "utf16le")), baselineOf(log));
});

test("a bad baseline gives one line that names the file and the cause", () => {
  const cases: [string | undefined, RegExp][] = [
    [undefined, /there is no such file/],
    ["{\n", /it is not JSON/],
    ["null", /it is not a SARIF log/],
    [log.replace('"name": "lockscope"', '"name": "other"'), /no results of lockscope/],
    [log.replace("lockscopeIdentity/v1", "lockscopeIdentity/v0"), /result 1 has no lockscopeIdentity\/v1/],
    [log.replace('"results": [', '"results": [null,'), /result 1 has no location/],
  ];
  for (const [content, cause] of cases) {
    const file = `${makeFolder(content === undefined ? {} : { "old.sarif": content })}/old.sarif`;
    const isClear = (error: Error) => error.message.includes(file) && !error.message.includes("\n");
    assert.throws(
      () => readBaseline(file),
      (error) => error instanceof InputError && isClear(error),
    );
    assert.throws(() => readBaseline(file), cause);
  }
});
