import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, test } from "node:test";
import { Ajv } from "ajv";
import { defaultConfig, loadConfig } from "../../src/config/index.js";
import { configSchema } from "../../src/config/schema.js";
import { InputError } from "../../src/ir/notice.js";
import { builtinLibraries } from "../../src/models/index.js";
import { ruleNames } from "../../src/rules/catalog/index.js";

const folder = mkdtempSync(path.join(tmpdir(), "lockscope-config-"));
const file = path.join(folder, "lockscope.config.json");
after(() => rmSync(folder, { recursive: true }));

const readJson = (name) => JSON.parse(readFileSync(new URL(name, import.meta.url), "utf8"));
const published = readJson("../../schemas/config.schema.json");
const fitsPublished = new Ajv({ allowMatchingProperties: true }).compile(published);

function load(content) {
  writeFileSync(file, typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content));
  return loadConfig(file, ruleNames);
}

function refusal(action) {
  try {
    action();
  } catch (error) {
    assert.ok(error instanceof InputError, error);
    assert.doesNotMatch(error.message, /\n/);
    return error.message.replace(file, "FILE");
  }
  assert.fail("it was accepted");
}

test("the published schema is the one that loading checks (to mend: tsx scripts/config-schema.ts)", () => {
  assert.deepEqual(published, { $schema: published.$schema, title: published.title, ...configSchema(ruleNames) });
});

test("an empty configuration is the default one", () => {
  assert.deepEqual(load({}), defaultConfig());
  assert.deepEqual(load({ declared: { roots: ["f"] } }).declared, { ...defaultConfig().declared, roots: ["f"] });
});

// Never edit that file to make this pass: it stands for those that users have.
test("a file of version 1 stays readable", () => {
  const json = readJson("version-1.json");
  assert.ok(fitsPublished(json));
  assert.deepEqual({ $schema: json.$schema, version: 1, ...load(json) }, json);
});

test("every built-in library is a valid user's library", () => {
  assert.equal(load({ libraries: builtinLibraries }).libraries.length, builtinLibraries.length);
  assert.ok(fitsPublished(JSON.parse(JSON.stringify({ libraries: builtinLibraries }))));
});

test("the file may be saved with a byte-order mark, or as UTF-16", () => {
  for (const encoding of ["utf8", "utf16le"]) {
    assert.deepEqual(load(Buffer.from('\ufeff{\r\n"exclude": ["tëst"]}', encoding)).exclude, ["tëst"]);
  }
});

const withEffect = (effect) => ({ libraries: [{ name: "a", functions: { "os::f": { effects: [effect] } } }] });
const EFFECT = 'libraries[0].functions["os::f"].effects[0]';

for (const [json, message] of [
  [{ exlude: [] }, 'unknown key exlude; did you mean "exclude"?'],
  [{ constructor: 1 }, /^FILE: unknown key constructor;/],
  [{ declared: { READONLY: [] } }, 'unknown key declared.READONLY; did you mean "readOnly"?'],
  [{ rules: { "lock-leek": "off" } }, 'unknown key rules.lock-leek; did you mean "lock-leak"?'],
  [{ rules: { C26110: "warn" } }, 'rules.C26110 cannot be "warn"; did you mean "warning"?'],
  [{ rules: { 26110: false } }, 'rules.26110 must be "error" or "warning" or "note" or "off", not false'],
  [{ include: "src" }, 'include must be a list, not "src"'],
  [{ exclude: [""] }, 'exclude[0] must be a glob, not ""'],
  [[], "the configuration must be an object, not a list"],
  [null, "the configuration must be an object, not null"],
  [{ version: 2, later: true }, "version 2 needs a later lockscope; this one reads 1"],
  [{ declared: { order: [["a"]] } }, "declared.order[0] needs at least 2 items"],
  [{ declared: { guards: [{ lock: "a" }] } }, 'declared.guards[0] needs the key "data"'],
  [{ declared: { readOnly: ["p->x"] } }, /readOnly\[0\] must be a name such as .*, not "p->x"$/],
  [{ libraries: [{ name: "a", macros: { "A B": "" } }] }, /a key of libraries\[0\].macros must be a macro's name/],
  [withEffect({ do: "aquire" }), `${EFFECT}.do cannot be "aquire"; did you mean "acquire"?`],
  [withEffect({ lock: 1 }), `${EFFECT} needs the key "do"`],
  [withEffect({ do: "acquire", lock: 1, sucess: [0] }), `unknown key ${EFFECT}.sucess; did you mean "success"?`],
  [withEffect({ do: "release", lock: 0 }), `${EFFECT}.lock must be at least 1, not 0`],
  [withEffect({ do: "release", lock: 1.5 }), /lock must be an integer or "this" or "result" or an object, not 1.5$/],
]) {
  test(`refuses ${JSON.stringify(json).slice(-70)}`, () => {
    const refused = refusal(() => load(json));
    if (typeof message === "string") assert.equal(refused, `FILE: ${message}`);
    else assert.match(refused, message);
    assert.equal(fitsPublished(json), false);
  });
}

test("a file that is no JSON, or no file, is refused in one line", () => {
  assert.match(
    refusal(() => load('{\n  "lockLint": true,\n}')),
    /^FILE:3:1: not valid JSON: /,
  );
  assert.match(
    refusal(() => load('{\n"include": [,]\n}')),
    /^FILE.*: not valid JSON: /,
  );
  assert.match(
    refusal(() => load("")),
    /^FILE.*: not valid JSON: /,
  );
  assert.match(
    refusal(() => loadConfig(folder, ruleNames)),
    /it is a folder$/,
  );
  assert.match(
    refusal(() => loadConfig(`${file}.gone`, ruleNames)),
    /there is no such file$/,
  );
});
