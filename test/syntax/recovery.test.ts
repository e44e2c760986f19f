import assert from "node:assert/strict";
import { test } from "node:test";
import {
  MAX_BRANCHES,
  MAX_NESTING,
  MAX_SHAPE_LENGTH,
  MAX_SYNTAX_NOTICES,
  MAX_TREE_DEPTH,
} from "../../src/syntax/limits.js";
import { outline, parse } from "./outline.js";

function check(source: string, expected: string, kinds: string[]) {
  const { declarations, notices } = parse(source);
  assert.equal(outline(declarations), expected);
  assert.deepEqual(
    notices.map(({ kind }) => kind),
    kinds,
  );
  return notices;
}

test("a body that is not understood is skipped whole, and its neighbours are kept", () => {
  const source = "void f() { a(); }\nvoid g() {\n  lock();\n  x = @;\n}\nvoid h() {}";
  const [notice] = check(source, "f(): void {a()}; skipped g(): void; h(): void {}", ["function-skipped"]);
  assert.equal(notice.message, "Function 'g' was skipped: the code at '@' on line 4 was not understood.");
});

test("a bad lambda or local class fails the function around it", () => {
  check("void f() { g([] { a b c + ; }); }", "skipped f(): void", ["function-skipped"]);
  check("void f() { struct S { int @; }; }", "skipped f(): void", ["function-skipped"]);
});

test("a macro's unreadable argument is not dropped if it calls something", () => {
  check("void f() { RUN(if (a) unlock(m)); }", "skipped f(): void", ["function-skipped"]);
});

test("a function with a bad head is still counted", () => {
  check("int A::f(@) { a(); } int n;", "skipped A::f(): ?; n: int", ["function-skipped"]);
});

test("a bad declaration, member or initializer loses nothing else", () => {
  check("int a; int @ b; int c;", "a: int; c: int", ["syntax-error"]);
  check("struct S { int a; + +; int c; };", "record S {a: int; c: int}", ["syntax-error"]);
  check("int a = 1 +, b = 2;", "a: int = ?; b: int = 2", ["syntax-error"]);
});

test("an unbalanced bracket costs only its own function", () => {
  const bodies = ["if (a) {\n  x();\n}", "x();", "x();\n  }\n  y();\n}", "x(;\n}", "x());\n}"];
  for (const body of bodies) {
    const source = `namespace n {\nvoid f() {\n  ${body}\nstatic void g() {\n  y();\n}\n}`;
    const { declarations, notices } = parse(source);
    assert.match(outline(declarations), /^namespace n {skipped f\(\): \S+; static g\(\): void {y\(\)}}$/, body);
    assert.equal(notices.length, 1, body);
  }
});

test("a file of junk gives a bounded number of notices", () => {
  const { notices } = parse("@;".repeat(MAX_SYNTAX_NOTICES + 5));
  assert.equal(notices.length, MAX_SYNTAX_NOTICES + 1);
  assert.match(notices.at(-1)!.message, /^5 more declarations/);
});

const nested = (open: string, inner: string, close: string, depth = 10_000) =>
  open.repeat(depth) + inner + close.repeat(depth);

const pastLimits: [string, string, number][] = [
  ["nested blocks", nested("{", "", "}"), MAX_NESTING],
  ["nested branches", nested("if (a) ", "x();", ""), MAX_NESTING],
  ["nested calls", `${nested("g(", "", ")")};`, MAX_NESTING],
  ["nested lambdas", nested("[] {", "", "};"), MAX_NESTING],
  ["nested template arguments", `${nested("A<", "B", ">")} a;`, MAX_NESTING],
  ["an else-if chain", `${"if (a) x(); else ".repeat(10_000)};`, MAX_TREE_DEPTH],
  ["a chain of members", `a${".b".repeat(1500)};`, MAX_TREE_DEPTH],
  ["a long sum", `x = a${" + a".repeat(10_000)};`, MAX_SHAPE_LENGTH],
  ["100,000 branches", "if (a) x();".repeat(100_000), MAX_BRANCHES],
];

for (const [what, body, limit] of pastLimits) {
  test(`${what}: the function is skipped, and the notice names the limit`, () => {
    const [notice] = check(`void f() { ${body} } void g() {}`, "skipped f(): void; g(): void {}", ["function-skipped"]);
    assert.match(notice.message, new RegExp(`limit of ${limit}\\b`));
  });
}

test("code just inside the limits is read", () => {
  const bodies = [nested("{", "", "}", 250), `${"if (a) x(); else ".repeat(990)};`, `x = ${nested("(", "a", ")")};`];
  for (const body of bodies) assert.deepEqual(parse(`void f() { ${body} }`).notices, []);
});

test("nested namespaces past the limit give one notice", () => {
  const { notices } = parse(nested("namespace n {", "", "}"));
  assert.deepEqual(
    notices.map(({ kind }) => kind),
    ["limit"],
  );
});
