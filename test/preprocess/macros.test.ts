import assert from "node:assert/strict";
import { test } from "node:test";
import { expand, placesOf, Project } from "./support.js";

const cases: Record<string, [source: string, expected: string]> = {
  "a macro is not expanded inside itself": ["#define a b a\n#define b a b\na", "a b a"],
  "a function-like name without a call stays": ["#define f(x) x\nf + f\n(1)", "f + 1"],
  "an expansion picks up the arguments after it": ["#define f(x) x g\n#define g(x) f(x)\nf(1)(2)(3)", "1 2 g ( 3 )"],
  "a space makes a parenthesis part of the body": ["#define f (x) x\nf", "( x ) x"],
  "arguments are expanded first, except beside ##": ["#define A 1\n#define f(x) x x##2\nf(A)", "1 A2"],
  "empty operands of ## vanish": ["#define f(a, b, c) [a##b##c]\nf(1,,3) f(,,) f(,2,)", "[ 13 ] [ ] [ 2 ]"],
  "a pasted name is expanded": ["#define AB 1\n#define f(a) a##B\nf(A)", "1"],
  "# escapes literals and joins spaces": [
    '#define s(x) #x\nKEEP(s( a  +b/**/"c\\n" ))',
    'KEEP ( "a +b \\"c\\\\n\\"" )',
  ],
  "variable arguments may have a name": ["#define f(a, rest...) rest a\nf(1, 2, 3)", "2 , 3 1"],
  "GNU's comma goes with omitted arguments": ["#define f(a, ...) (a, ##__VA_ARGS__)\nf(1) f(1, 2)", "( 1 ) ( 1 , 2 )"],
  "__VA_OPT__ looks at the expanded arguments": [
    "#define E\n#define f(...) [__VA_OPT__((x) __VA_ARGS__)]\nf() f(E) f(1)",
    "[ ] [ ] [ ( x ) 1 ]",
  ],
  "__VA_OPT__ can be pasted and stringized": [
    "#define f(a, ...) a##__VA_OPT__(b) #__VA_OPT__(c a)\nKEEP(f(x, 1) f(x))",
    'KEEP ( xb "c x" x "" )',
  ],
  "directives work among arguments": ["#define f(a, b) b a\nf(1,\n#ifdef X\n2\n#else\n3\n#endif\n)", "3 1"],
  "a call with too many arguments stays as written": ["#define f(a) a\n#define B 2\nf(1, B)", "f ( 1 , 2 )"],
  "push_macro and pop_macro nest": [
    '#define A 1\n#pragma push_macro("A")\n#undef A\n_Pragma("push_macro(\\"A\\")")\n#define A 2\nA\n' +
      '#pragma pop_macro("A")\nA\n#pragma pop_macro("A")\nA',
    "2 A 1",
  ],
  "only the pragmas that matter are passed on": [
    '#define N 26110\n#pragma pack(1)\n#pragma warning(disable: N)\n_Pragma("omp critical") x',
    "__pragma ( warning ( disable : 26110 ) ) __pragma ( omp critical ) x",
  ],
  "line splices join tokens and comments": ["lo\\\nck // a \\\n b\n+\\  \n+", "lock ++"],
  "raw strings hide comments and directives": ['R"x(/* )"\n#define a b\n)x" a', '"" a'],
  "digit separators and exponents are part of a number": ["1'000 0x1p-2 1e+3f 'a'", "1'000 0x1p-2 1e+3f 'a'"],
  "digraphs are spelled plainly": ["%:define A <% <: :> %>\nA v<::t>", "{ [ ] } v < :: t >"],
  "an apostrophe in skipped prose harms nothing": ["#if 0\ndon't\n#endif\n#error can't\nx", "x"],
  "a run of strings becomes one empty string": ['f("a" L"b", u8"c"sv); operator""_k', 'f ( "" , "" ) ; operator "" _k'],
  "a linkage keeps its string": ['extern "C" int a;', 'extern "C" int a ;'],
  "__LINE__ and __COUNTER__ count": ["#define L __LINE__\n\nL __COUNTER__ __COUNTER__", "3 0 1"],
};

for (const [name, [source, expected]] of Object.entries(cases))
  test(name, () => assert.equal(expand(source), expected));

const msvcCases: typeof cases = {
  "drops a comma before empty variable arguments": ["#define f(a, ...) g(a, __VA_ARGS__)\nf(1)", "g ( 1 )"],
  "allows too few and too many arguments": ["#define f(a, b) [a b]\nf(1) f(1, 2, 3)", "[ 1 ] [ 1 2 ]"],
  "hands variable arguments on as one": ["#define g(a) [a]\n#define f(...) g(__VA_ARGS__)\nf(1, 2)", "[ 1 , 2 ]"],
  "keeps apart what cannot be pasted": ["#define f(a) p->##a\nf(x)", "p -> x"],
  "makes characters with #@ and wide strings with L#": ["#define f(a) #@a, L#a\nf(x)", "'x' , \"\""],
  "comments out a line with pasted slashes": ["#define OFF /##/\na OFF b;\nc", "a c"],
  "does not include a type library": ['#import "a.c"\n#using <System.dll>\nx', "x"],
};

for (const [name, [source, expected]] of Object.entries(msvcCases)) {
  test(`MSVC ${name}`, () => assert.equal(expand(source, { compiler: "msvc" }), expected));
}

test("a body's tokens stand at the call, and an argument's stay where they are", () => {
  const project = new Project({ "a.c": "#define IN(m) lock(m)\n#define OUT(m) IN(m);\n  OUT(\n x)" });
  assert.deepEqual(placesOf(project.run()), ["lock@3:3", "(@3:3", "x@4:2", ")@3:3", ";@3:3"]);
});

test("positions survive splices, comments and raw strings", () => {
  const project = new Project({ "a.c": 'a \\\n b /* 1\n2 */ c R"(\n)" d\t/* 😀é */e' });
  assert.deepEqual(placesOf(project.run()), ["a@1:1", "b@2:2", "c@3:6", '""@3:8', "d@4:4", "e@4:15"]);
});

test("macros from the command line apply in order", () => {
  const macros = [
    { name: "F(x)", value: "x+x" },
    { name: "A", value: "1" },
    { name: "A", value: null },
    { name: "linux", value: null },
  ];
  assert.equal(expand("F(A) linux", { macros }), "A + A linux");
});

test("a call that never ends is a notice", () => {
  const { notices } = new Project({ "a.c": "#define f(x) x\nf(1;\nint a;" }).run();
  assert.match(notices[0].message, /macro f never end/);
});
