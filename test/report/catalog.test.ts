import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { explainRule, listRules } from "../../src/report/index.js";
import { rulePages } from "../../src/report/rule-pages.js";
import { isRuleName, profileRules, ruleCatalog, rulesNamed } from "../../src/rules/catalog/index.js";
import { MSVC_MEANINGS } from "../../src/rules/catalog/taxonomies.js";
import { REPOSITORY } from "./fixtures.js";

test("a rule answers to its id and to its MSVC numbers", () => {
  assert.deepEqual(rulesNamed("lock-leak"), ["lock-leak"]);
  for (const name of ["C26110", "c26110", "26110"]) {
    assert.deepEqual(rulesNamed(name), ["unheld-release", "lock-required"]);
  }
  assert.deepEqual(
    Object.keys(MSVC_MEANINGS).filter((number) => rulesNamed(number).length === 0),
    [],
  );
});

test("an undocumented MSVC number is a name that stands for no rule", () => {
  assert.deepEqual([isRuleName("26150"), rulesNamed("26150")], [true, []]);
  assert.deepEqual([isRuleName("C4996"), isRuleName("lock-leek")], [false, false]);
});

test("the msvc profile reports unannotated effects, and leaves out what MSVC does not check", () => {
  const levels = (rule: string) => [profileRules("default").get(rule), profileRules("msvc").get(rule)];
  assert.deepEqual(levels("undeclared-lock-effect"), [undefined, "warning"]);
  assert.deepEqual(levels("data-race"), ["warning", undefined]);
  assert.deepEqual(levels("lock-leak"), ["error", "error"]);
});

test("explain gives a rule's numbers and examples, and lists every rule", () => {
  assert.match(explainRule("double-lock"), /^double-lock \(error, on by default, CWE-764, CWE-833, C26111\)\n/);
  assert.match(explainRule("double-lock"), /value\(\); \/\/ reported here[^]*count_ \+= count_;/);
  assert.deepEqual(
    listRules().match(/(?<=^ {2})\S+/gm),
    ruleCatalog.map((rule) => rule.id),
  );
});

test("docs/rules is what `npm run docs:rules` writes", () => {
  const folder = `${REPOSITORY}/docs/rules`;
  const pages = readdirSync(folder).map((name) => [name, readFileSync(`${folder}/${name}`, "utf8")]);
  assert.deepEqual(Object.fromEntries(pages), rulePages());
});
