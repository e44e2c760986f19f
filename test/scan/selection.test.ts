import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { planScan } from "../../src/scan/index.js";
import { readIgnoreComments } from "../../src/scan/ignore-comments.js";
import { siteOf } from "../support/marks.js";
import { makeFolder } from "../support/project.js";
import { scanSources } from "../support/scan-sources.js";
import { SHOP, SHOP_FINDINGS } from "../support/shop.js";

const withConfig = (config) => ({ ...SHOP, "lockscope.config.json": JSON.stringify(config) });
const sitesOf = async (sources, options = {}) => (await scanSources(sources, options)).findings.map(siteOf);

describe("rules", () => {
  const rulesOf = async (config, options = {}) => {
    return (await planScan({ path: makeFolder(withConfig(config)), ...options })).rules;
  };

  test("follow the profile, then the configuration, then the options", async () => {
    const config = { rules: { "lock-leak": "note", "double-lock": "off", "data-race": "off" } };
    const rules = await rulesOf(config, { enable: ["double-lock", "lock-leak"], disable: ["C26117"] });
    assert.equal(rules.get("lock-leak"), "note");
    assert.deepEqual(
      ["double-lock", "data-race", "unheld-release"].map((id) => rules.has(id)),
      [true, false, false],
    );
  });

  test("of the msvc profile report undeclared effects", async () => {
    assert.ok(!(await rulesOf({})).has("undeclared-lock-effect"));
    assert.ok((await rulesOf({ profile: "msvc" })).has("undeclared-lock-effect"));
    assert.ok(!(await rulesOf({ profile: "msvc" }, { profile: "default" })).has("undeclared-lock-effect"));
  });

  test("that are misspelled get the nearest name", async () => {
    await assert.rejects(rulesOf({}, { disable: ["lock-leek"] }), /'lock-leek'; did you mean 'lock-leak'/);
  });
});

describe("globs", () => {
  test("leave out units, and findings in headers", async () => {
    const result = await scanSources(withConfig({ exclude: ["pay.*"] }));
    assert.deepEqual([result.findings.map(siteOf), result.coverage.units], [[SHOP_FINDINGS[0]], 3]);
    assert.deepEqual(await sitesOf(SHOP, { exclude: ["include/"] }), [SHOP_FINDINGS[1]]);
    assert.deepEqual(await sitesOf(SHOP, { include: ["*.c"] }), [SHOP_FINDINGS[1]]);
  });

  test("judge a unity file by its parts", async () => {
    const database = '[{ "directory": ".", "file": "build/unity_0.c", "command": "cc -Iinclude" }]';
    const unity = { "build/unity_0.c": '#include "../till.c"\n#include "../pay.c"', "compile_commands.json": database };
    assert.deepEqual(await sitesOf({ ...SHOP, ...unity }, { exclude: ["build"] }), SHOP_FINDINGS);
  });

  test("that leave nothing are refused", async () => {
    await assert.rejects(scanSources(SHOP, { include: ["nowhere/**"] }), /leave nothing to scan/);
  });
});

test("defines and __lock_lint reach every unit", async () => {
  const sources = { ...SHOP, "audit.c": SHOP["audit.c"].replace("TWICE", "__lock_lint") };
  const expected = ["audit.c:6 double-lock", ...SHOP_FINDINGS];
  assert.deepEqual(await sitesOf(SHOP, { defines: ["TWICE"] }), expected);
  assert.deepEqual(await sitesOf(sources, { lockLint: true }), expected);
  assert.deepEqual(await sitesOf(sources), SHOP_FINDINGS);
});

test("a file under two configurations gives the findings of both, each once", async () => {
  const entries = JSON.parse(SHOP["compile_commands.json"]);
  const doubled = [...entries, ...entries.map((entry) => ({ ...entry, command: `${entry.command} -DTWICE` }))];
  const sources = {
    ...SHOP,
    "pay.c": SHOP["pay.c"].replace("return 0;", "\n#ifdef TWICE\ncoins++;\n#endif\nreturn 0;"),
    "compile_commands.json": JSON.stringify(doubled),
  };
  assert.deepEqual(await sitesOf(sources), ["audit.c:6 double-lock", ...SHOP_FINDINGS]);
});

describe("suppressions", () => {
  const leakWith = async (replacement) => {
    const pay = SHOP["pay.c"].replace(/ *till_open.*/, replacement);
    return (await scanSources({ ...SHOP, "pay.c": pay })).findings[1].suppression;
  };

  test("come from comments, by id or by number, and from pragmas", async () => {
    assert.deepEqual(await leakWith("till_open(till); // lockscope-ignore lock-leak: kept"), { justification: "kept" });
    assert.deepEqual(await leakWith("/* lockscope-ignore C26115 */\ntill_open(till);"), {});
    assert.ok(await leakWith("#pragma warning(suppress: 26115)\ntill_open(till);"));
    assert.equal(await leakWith("till_open(till); // lockscope-ignore double-lock: another rule"), undefined);
  });

  test("in comments cover their own line of code, or else the next", () => {
    const text = [
      "a(); // lockscope-ignore one, two: why: because",
      "// lockscope-ignore three: a long",
      "// reason",
      "",
      "b(\"// lockscope-ignore quoted\", 1'000); /* lockscope-ignore four: it's fine */",
      'c(R"x(" // lockscope-ignore raw )x");',
    ].join("\n");
    const ranges = readIgnoreComments("a.c", text).map((each) => [each.fromLine, each.rules, each.justification]);
    assert.deepEqual(ranges, [
      [1, ["one", "two"], "why: because"],
      [5, ["three"], "a long"],
      [5, ["four"], "it's fine"],
    ]);
  });
});
