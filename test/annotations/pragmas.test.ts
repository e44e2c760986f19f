import assert from "node:assert/strict";
import { test } from "node:test";
import { liftAnnotations } from "../../src/syntax/annotations/index.js";
import { lift, remaining, tokensOf } from "./support.js";

function ranges(...lines) {
  return lift(lines.join("\n")).suppressions.map(({ fromLine, toLine, rules, justification }) =>
    [`${fromLine}-${toLine > 1000 ? "end" : toLine}`, ...rules, justification ?? ""].join(" ").trim(),
  );
}

test("suppress reaches the next line of code", () => {
  assert.deepEqual(
    ranges(
      "__pragma(warning(suppress: 26110 4996 26117))",
      '__pragma(prefast(suppress: __WARNING_RELEASING_UNHELD_LOCK_26167, "handed " "over"))',
      "",
      "f();",
      '__pragma(warning(suppress: 26100, justification: "a \\"hint\\"")) g();',
      "h();",
    ),
    ["1-4 C26110 C26117", "2-4 C26167 handed over", '5-5 C26100 a "hint"'],
  );
});

test("a suppressed leak covers the function after it, or the function so far", () => {
  const pragma = "__pragma(prefast(suppress: __WARNING_FAILING_TO_RELEASE_MEDIUM_CONFIDENCE))";
  assert.deepEqual(ranges(pragma, "void f() {", "lock();", "}", "void g() {", "lock();", pragma, "return;", "}"), [
    "1-4 C26115",
    "5-8 C26115",
  ]);
});

test("disable lasts until default, pop or the end of the file", () => {
  assert.deepEqual(
    ranges(
      "__pragma(warning(disable: 26100; disable: 26101))",
      "__pragma(warning(push))",
      "__pragma(warning(disable: 26110 26100; default: 26101))",
      "__pragma(warning(pop))",
      "__pragma(warning(default: 26100))",
      "__pragma(warning(pop))",
    ),
    ["1-5 C26100", "1-3 C26101", "3-4 C26110", "4-end C26101"],
  );
});

test("regions suppress the race rules, and with no competing thread also requirements", () => {
  const benign = ranges("_Benign_race_begin_", "a++;", "_Benign_race_end_");
  for (const rule of ["C26100", "data-race"]) assert.ok(benign.includes(`1-3 ${rule} Declared a benign race`));
  assert.ok(!benign.some((range) => range.includes("C26110")));
  const alone = ranges("NO_COMPETING_THREAD_BEGIN", "NO_COMPETING_THREAD_END");
  assert.ok(alone.some((range) => range.startsWith("1-2 C26110")));
});

test("gsl::suppress covers its statement", () => {
  assert.deepEqual(ranges('[[gsl::suppress("26441", justification: "meant")]] if (a) {', "} else", "b();", "c();"), [
    "1-3 C26441 meant",
  ]);
  assert.deepEqual(ranges("[[gsl::suppress(cp.44)]] void f() {", "}", "[[gsl::suppress(type.1)]] int a;"), [
    "1-2 C26441",
  ]);
});

test("an unchecked read keeps its argument", () => {
  assert.equal(remaining("a = ABSL_TS_UNCHECKED_READ(b);"), "a = ( b ) ;");
  assert.match(ranges("", "a = context_unsafe(b);")[0], /^2-2 C26100/);
});

test("OpenMP's pragmas are handed on, and all pragmas leave the tokens", () => {
  const { tokens, openmp } = lift("__pragma(pack(1)) a; __pragma(omp critical (n)) b;");
  assert.equal(tokens.text.join(""), "a;b;");
  assert.deepEqual(
    openmp.map(({ before, words }) => [before, words.join(" ")]),
    [[2, "critical ( n )"]],
  );
});

test("tokens with nothing to lift are not copied", () => {
  const tokens = tokensOf("int a[2] __attribute__((unused));");
  assert.equal(liftAnnotations(tokens).tokens, tokens);
});

test("tokens and ranges keep their files", () => {
  const tokens = tokensOf("_In_ a __pragma(warning(suppress: 26100)) b c");
  tokens.files.push({ from: 2, file: "b.h" }, { from: 12, file: "a.c" });
  const lifted = liftAnnotations(tokens);
  assert.deepEqual(lifted.tokens.files, [
    { from: 0, file: "a.c" },
    { from: 1, file: "b.h" },
    { from: 2, file: "a.c" },
  ]);
  assert.equal(lifted.suppressions[0].file, "b.h");
});
