import assert from "node:assert/strict";
import { test } from "node:test";
import type { Library } from "../../src/models/library.js";
import { expand, Project, textOf } from "./support.js";

const acquire = { effects: [{ do: "acquire" as const, lock: 1 }] };
const libraries: Library[] = [
  {
    name: "one",
    types: { one_t: { kind: "lock" } },
    functions: { one_lock: acquire, check: { effects: [{ do: "assert", arg: 1 }] } },
    constants: { BUSY: 16 },
    initializers: { ONE_INIT: "mutex" },
    macros: { "LOCK(n)": "one_lock(&lock_##n)" },
  },
  { name: "two", types: { two_t: { kind: "lock" } }, functions: { two_lock: acquire } },
  { name: "gated", when: { macros: ["GATE"], headers: ["gate/"] }, functions: { take: acquire } },
];
const modelled = (source: string) => expand(source, {}, { libraries });

test("modelled names stay unexpanded, and their arguments do not", () => {
  const definitions =
    "#define one_lock(m) inner(m)\n#define one_t int\n#define ONE_INIT {0}\n#define BUSY 3\n#define M m\n";
  assert.equal(
    modelled(`${definitions}one_t M = ONE_INIT; one_lock(M) == BUSY`),
    "one_t m = ONE_INIT ; one_lock ( m ) == BUSY",
  );
});

test("in a conditional, a constant has the source's value, or else the model's", () => {
  assert.equal(modelled("#if defined BUSY && BUSY == 16\na\n#endif\n#define BUSY 3\n#if BUSY == 3\nb\n#endif"), "a b");
});

test("a model's macro wins over the header's", () => {
  assert.equal(modelled("#ifndef LOCK\n#define LOCK(n) no\nseen\n#endif\nLOCK(a)"), "seen one_lock ( & lock_a )");
});

test("a shim from one lock library onto another is expanded", () => {
  const shim = "#define one_t two_t\n#define one_lock(m) two_lock(&(m)->inner)\n#define check(x) two_lock(x)\n";
  assert.equal(modelled(`${shim}one_t one_lock(p) check(p)`), "two_t two_lock ( & ( p ) -> inner ) check ( p )");
});

test("a gated library applies from its macro or its header on", () => {
  const uses = (gate: string) => `#define take(m) own\ntake(a)\n${gate}\ntake(b)`;
  const project = new Project(
    { "a.c": uses(""), "b.c": uses("#define GATE"), "c.c": uses("#include <gate/x.h>") },
    { libraries },
  );
  assert.deepEqual(project.run("a.c").libraries, ["one", "two"]);
  assert.equal(textOf(project.run("a.c", { macros: [{ name: "GATE", value: "1" }] })), "take ( a ) take ( b )");
  for (const name of ["b.c", "c.c"]) {
    assert.equal(textOf(project.run(name)), "own take ( b )");
    assert.deepEqual(project.run(name).libraries, ["one", "two", "gated"]);
  }
});

test("a header is not replayed under other libraries", () => {
  const project = new Project({ "a.c": '#include "x.h"', "x.h": "#define take(m) own\ntake(a)" }, { libraries });
  const preprocessor = project.preprocessor();
  assert.equal(textOf(preprocessor.run(project.unit("a.c"))), "own");
  assert.equal(textOf(preprocessor.run(project.unit("a.c", { macros: [{ name: "GATE", value: "" }] }))), "take ( a )");
});

test("an annotation that a header defines away stays, and counts as defined", () => {
  assert.equal(expand("#define KEEP(x)\n#define M m\n#ifdef KEEP\nKEEP(M)\n#endif"), "KEEP ( m )");
});

const threadSafetyAttributes = new Set(["guarded_by", "capability", "lockable"]);
const GUARDED = "__attribute__ ( ( guarded_by ( m ) ) )";
const either = (clang: string, other: string) => `#ifdef __clang__\n${clang}\n#else\n${other}\n#endif\n`;
const recoveries: Record<string, [source: string, expected: string]> = {
  "a macro that is defined away": [
    either("#define G(x) __attribute__((guarded_by(x)))", "#define G(x)") + "G(m)",
    GUARDED,
  ],
  "a wrapper that is defined away, for these attributes only": [
    either("#define W(x) __attribute__((x))", "#define W(x)") + "#define G(x) W(guarded_by(x))\nG(m) W(noreturn)",
    GUARDED,
  ],
  "helpers that only the skipped group defines": [
    either("#define W(x) __attribute__((x))\n#define H(x) W(guarded_by(x))\n#define G(x) H(x)", "#define G(x)") +
      "G(m)",
    GUARDED,
  ],
  "an object-like macro, and the standard syntax": [
    either("#define L [[clang::__lockable__]]", "#define L") + "L",
    "[ [ clang :: __lockable__ ] ]",
  ],
  "a header that defines __attribute__ away": [
    '#define __attribute__(x)\n__attribute__((capability("role")))',
    '__attribute__ ( ( capability ( "role" ) ) )',
  ],
};

for (const [name, [source, expected]] of Object.entries(recoveries)) {
  test(`thread-safety attributes are recovered from ${name}`, () => {
    assert.equal(expand(source, {}, { threadSafetyAttributes }), expected);
  });
}

test("other macros that are defined away stay so", () => {
  const source = either("#define A log(capability)\n#define B __attribute__((cold))", "#define A\n#define B");
  assert.equal(expand(`${source}A B x`, {}, { threadSafetyAttributes }), "x");
});
