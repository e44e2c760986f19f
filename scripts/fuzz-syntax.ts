// Feeds damaged sources to the syntax stage. A crash, a slow run, a tree with a hole, a function skipped without
// a notice, or a second run that differs is a bug.
// usage: tsx scripts/fuzz-syntax.ts [RUNS] [SEED]
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import glob from "fast-glob";
import type { Declaration } from "../src/ir/ast.js";
import type { Language } from "../src/ir/unit.js";
import { parseFragment } from "../src/syntax/index.js";
import { vocabularyOf } from "../src/syntax/tokens/vocabulary.js";
import { outline } from "../test/syntax/outline.js";
import { fragmentOf } from "../test/syntax/tokenize.js";

const [numRuns = 20_000, seed = 1] = process.argv.slice(2).map(Number);
const SLOW_MS = 4000;
const REPEATS = 30_000;

const sources = glob
  .sync("**/*.{c,cc,cpp,h}", { cwd: fileURLToPath(new URL("../test/cases", import.meta.url)), absolute: true })
  .sort()
  .map((file) => readFileSync(file, "utf8").split(/\b|(?=[^\w])/));

const NAMES = 'a T MACRO API __x for_each 1 "s" @ \n emit each in property import final _NOTE _Guarded_by_'.split(" ");
const word = fc.oneof(
  fc.constantFrom(...vocabularyOf("c++").codes.keys()),
  fc.constantFrom(...NAMES),
  fc.constantFrom(..."( ) { } [ ] () (a) {} [] < > , ; : :: = * &".split(" ")),
);
const words = (maxLength: number) => fc.array(word, { maxLength, size: "max" }).map((all) => ` ${all.join(" ")} `);

const edits = fc.array(fc.tuple(fc.nat(), fc.nat(4), words(3)), { minLength: 1, maxLength: 4 });
const damaged = fc.tuple(fc.constantFrom(...sources), edits).map(([pieces, changes]) => {
  const edited = [...pieces];
  for (const [place, removed, inserted] of changes) edited.splice(place % edited.length, removed, inserted);
  return edited.join("");
});
const FRAMES = ["$", "$;", "void f() { $; }", "struct S { $; };", "int x = $;", "void f($) {}", "void f() { g($); }"];
const frame = fc.constantFrom(...FRAMES);
const inFrame = (outer: string, inner: string) => outer.replace("$", () => inner);
const jumbled = fc.tuple(frame, words(12)).map(([outer, inner]) => inFrame(outer, inner));

function countSkipped(declarations: Declaration[]): number {
  return declarations.reduce(
    (sum, each) => sum + ("members" in each ? countSkipped(each.members) : Number("skipped" in each)),
    0,
  );
}

function check(source: string, language: Language): void {
  const fragment = fragmentOf(source, language);
  const started = process.cpuUsage();
  const syntax = parseFragment(fragment);
  assert.ok(process.cpuUsage(started).user / 1000 < SLOW_MS, "slow");
  assert.doesNotMatch(outline(syntax.declarations), /NaN/);
  const notices = syntax.notices.filter(({ kind }) => kind === "function-skipped");
  assert.ok(notices.length >= countSkipped(syntax.declarations), "a function was skipped in silence");
  assert.equal(outline(parseFragment(fragment).declarations), outline(syntax.declarations));
}

const language = fc.constantFrom<Language>("c", "c++");
fc.assert(fc.property(fc.oneof(damaged, jumbled), language, check), { numRuns, seed });
// Repetition finds time that grows faster than the input, and recursion with no limit.
const repeated = fc.tuple(frame, words(2), words(4), words(2), words(2));
fc.assert(
  fc.property(repeated, language, ([outer, first, opening, middle, closing], chosen) =>
    check(inFrame(outer, first + opening.repeat(REPEATS) + middle + closing.repeat(REPEATS)), chosen),
  ),
  { numRuns: numRuns / 50, seed, endOnFailure: true },
);
console.log(`${numRuns} short and ${numRuns / 50} long inputs passed.`);
