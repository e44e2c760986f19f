import assert from "node:assert/strict";
import { test } from "node:test";
import { InputError, LimitError } from "../../src/ir/notice.js";
import { MAX_FILE_BYTES } from "../../src/preprocess/limits.js";
import { Project, textOf, type Sources } from "./support.js";

const count = (length: number, line: (index: number) => string) => Array.from({ length }, (_, index) => line(index));
const binary = Buffer.from(Array.from({ length: 4096 }, (_, index) => (index * 37) % 256));
const doubling = (leaf: string) =>
  `#define A0 ${leaf}\n${count(40, (n) => `#define A${n + 1} A${n} A${n}\n`).join("")}A40`;
const nested = (name: string, depth: number) => `${`${name}(`.repeat(depth)}x${")".repeat(depth)}`;

const cases: Record<string, [Sources, RegExp]> = {
  "an include cycle": [
    { "a.c": '#include "x.h"', "x.h": '#include "x.h"\n#include "x.h"' },
    /include depth limit of 200/,
  ],
  "headers that each include the next twice": [
    {
      "a.c": '#include "0.h"',
      "40.h": "",
      ...Object.fromEntries(count(40, String).map((n) => [`${n}.h`, `#include "${+n + 1}.h"\n`.repeat(2)])),
    },
    /include count limit/,
  ],
  "a macro that doubles": [{ "a.c": doubling("x x x x x x x x") }, /macro expansion limit/],
  "a macro that doubles nothing": [{ "a.c": doubling("") }, /macro expansion limit/],
  "an argument that doubles": [{ "a.c": `#define D(x) x x\n${nested("D", 40)}` }, /macro expansion limit/],
  "a name that doubles": [
    { "a.c": `#define P(x) x##x\n#define D(x) P(x)\n${nested("D", 40)}` },
    /macro expansion limit/,
  ],
  "deeply nested calls": [{ "a.c": `#define I(x) x\n${nested("I", 600)}` }, /macro nesting limit/],
  "a deeply nested condition": [{ "a.c": `#if ${nested("", 10_000)}\n#endif` }, /#if nesting limit/],
  "a binary file": [{ "a.c": binary }, /binary/],
  "a huge file": [{ "a.c": Buffer.alloc(MAX_FILE_BYTES + 1, " ") }, /file size limit of 32 MiB/],
  "too many lines": [{ "a.c": "\n".repeat(1_000_001) }, /file size limit of 1,000,000 lines/],
};

for (const [name, [sources, message]] of Object.entries(cases)) {
  test(`${name} passes a named limit, and the next unit is unharmed`, () => {
    const project = new Project({ ...sources, "b.c": "#define A40 1\n#define D(x) x x\nD(A40)" });
    const preprocessor = project.preprocessor();
    assert.throws(
      () => preprocessor.run(project.unit("a.c")),
      (error) => error instanceof LimitError && message.test(error.message),
    );
    assert.equal(textOf(preprocessor.run(project.unit("b.c"))), "1 1");
  });
}

test("a binary header is skipped with a notice", () => {
  const result = new Project({ "a.c": '#include "x.h"\na', "x.h": binary }).run();
  assert.equal(textOf(result), "a");
  assert.deepEqual(
    result.notices.map(({ kind }) => kind),
    ["limit"],
  );
});

test("a source that is gone is bad input", () => {
  assert.throws(() => new Project({ "b.c": "" }).run("a.c"), InputError);
});

test("10,000 nested conditionals are no trouble", () => {
  const project = new Project({ "a.c": `${"#if 1\n".repeat(10_000)}a\n${"#else\nb\n#endif\n".repeat(10_000)}` });
  assert.equal(textOf(project.run()), "a");
});
