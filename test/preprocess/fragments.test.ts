import assert from "node:assert/strict";
import { test } from "node:test";
import { Project, type Sources } from "./support.js";

function fragmentsOf(sources: Sources): string[] {
  return new Project(sources)
    .run()
    .fragments.map((fragment) => `${fragment.file}: ${fragment.tokens().text.join(" ")}`);
}

/** The first fragment of each main file, from one preprocessor. */
function headerIn(header: string, ...preambles: string[]) {
  const mains = preambles.map((preamble, index) => [`${index}.c`, `${preamble}\n#include "x.h"`]);
  const project = new Project({ "x.h": header, ...Object.fromEntries(mains) });
  const preprocessor = project.preprocessor();
  return mains.map(([name]) => preprocessor.run(project.unit(name)).fragments[0]);
}

test('a header at file scope or in extern "C" is a fragment of its own', () => {
  const sources = {
    "a.c": 'a\n#include "x.h"\nextern "C" {\n#include "z.h"\n}',
    "x.h": 'x\n#include "y.h"\nx',
    "y.h": "y",
    "z.h": "z",
  };
  assert.deepEqual(fragmentsOf(sources), ["y.h: y", "x.h: x x", "z.h: z", 'a.c: a extern "C" { }']);
});

test("a header inside brackets is part of its includer", () => {
  const { fragments } = new Project({ "a.c": 'enum {\n#include "x.h"\n};', "x.h": "A, B" }).run();
  assert.equal(fragments.length, 1);
  assert.deepEqual(fragments[0].tokens().files, [
    { from: 0, file: "a.c" },
    { from: 2, file: "x.h" },
    { from: 5, file: "a.c" },
  ]);
});

test("so is one that opens a bracket, or that gives an initializer", () => {
  const sources = { "open.h": "namespace n {", "close.h": "}", "one.h": "1" };
  const main = '#include "open.h"\nint a;\n#include "close.h"\nint b =\n#include "one.h"\n;';
  assert.deepEqual(fragmentsOf({ ...sources, "a.c": main }), ["a.c: namespace n { int a ; } int b = 1 ;"]);
});

test("a header with no tokens, or the same ones again, adds no fragment", () => {
  const sources = { "a.c": '#include "x.h"\n#include "x.h"\n#include "y.h"', "x.h": "x", "y.h": "#define Y" };
  assert.deepEqual(fragmentsOf(sources), ["x.h: x", "a.c: "]);
});

test("a header is replayed whatever the macros that it does not consult", () => {
  const header = "#ifdef ON\nint a = N; log(NAME, __COUNTER__, __FILE__);\n#endif";
  const [first, second] = headerIn(
    header,
    '#define ON 1\n#define NAME "a"',
    '#define ON 2\n#define NAME "b"\n#define M\n__COUNTER__',
  );
  assert.equal(first, second);
});

test("a macro that a header consults changes its key", () => {
  const fragments = headerIn("int a = N; KEEP(S)", "", "#define N 1", '#define S "a"', '#define S "b"', "");
  assert.equal(new Set(fragments.map(({ key }) => key)).size, 4);
  assert.equal(fragments[0].key, fragments[4].key);
});

test("keys depend on the name, the language and the positions, but not on the root", () => {
  const keyOf = (name: string, source: string, language: "c" | "c++" = "c") =>
    new Project({ [name]: source }).run(name, { language }).fragments[0].key;
  assert.equal(keyOf("a.c", "int a; // one"), keyOf("a.c", "int a; // two"));
  const keys = [keyOf("a.c", "int a;"), keyOf("b.c", "int a;"), keyOf("a.c", "int a;", "c++"), keyOf("a.c", "int  a;")];
  assert.equal(new Set(keys).size, keys.length);
});
