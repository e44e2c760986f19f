// Properties of the preprocessor over generated programs, for the quick tests and for the long fuzz run.
import assert from "node:assert/strict";
import fc from "fast-check";
import { LimitError } from "../../src/ir/notice.js";
import { gccTokens, plainResult, Project } from "./support.js";

const OBJECTS = ["A", "B", "C", "AB"];
const PARAMETERS: Record<string, string[]> = { N: [], F: ["x"], G: ["x", "y"], V: ["x", "..."], W: ["..."], FA: ["x"] };
const NAMES = [...OBJECTS, ...Object.keys(PARAMETERS)];

const name = fc.constantFrom(...NAMES);
const joined = (items: fc.Arbitrary<string>, maxLength: number, separator = " ") =>
  fc.array(items, { maxLength, size: "max" }).map((list) => list.join(separator));

/** Tokens with calls that mostly have the right number of arguments. */
function text(extra: fc.Arbitrary<string>[], depth = 2): fc.Arbitrary<string> {
  const plain = fc.constantFrom("p", "q", "1", "0x2", "+", ";", '"s\\n"', "'\"'", "/* c */", "\\\n");
  if (depth === 0) return joined(fc.oneof(name, plain, ...extra), 2);
  const inner = text(extra, depth - 1);
  const calls = Object.entries(PARAMETERS).map(([macro, parameters]) => {
    const slack = Number(parameters.includes("..."));
    const counts = { minLength: parameters.length - slack, maxLength: parameters.length + slack };
    return fc.array(inner, counts).map((list) => `${macro}(${list.join(", ")})`);
  });
  const bracketed = inner.map((contents) => `(${contents})`);
  return joined(fc.oneof(name, plain, bracketed, { arbitrary: fc.oneof(...calls), weight: 2 }, ...extra), 4);
}

function definition(macro: string): fc.Arbitrary<string> {
  const parameters = PARAMETERS[macro] as string[] | undefined;
  const names = (parameters ?? []).map((parameter) => (parameter === "..." ? "__VA_ARGS__" : parameter));
  const operand = fc.constantFrom("A", "B", "F", ...names, ...names);
  const extra = [fc.tuple(operand, operand).map((pair) => pair.join(" ## "))];
  if (names.length > 0)
    extra.push(fc.constantFrom(...names), fc.constantFrom(...names, ...names.map((each) => `#${each}`)));
  if (parameters?.includes("...")) {
    extra.push(fc.constantFrom("(p, ## __VA_ARGS__)", "__VA_OPT__(q __VA_ARGS__)", "(p __VA_OPT__(,) __VA_ARGS__)"));
  }
  return text(extra, 1).map((body) => `#define ${macro}${parameters ? `(${parameters.join(", ")})` : ""} ${body}`);
}

const { expression } = fc.letrec<{ expression: string }>((tie) => ({
  expression: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom("0", "1", "2u", "077", "0xffffffffffffffff", "9223372036854775807", "'a'", "'\\377'", "p", "63"),
    name.map((macro) => `defined(${macro})`),
    fc.tuple(fc.constantFrom("!", "-", "~"), tie("expression")).map((parts) => parts.join(" ")),
    fc.tuple(tie("expression"), tie("expression"), tie("expression")).map(([a, b, c]) => `(${a} ? ${b} : ${c})`),
    fc.tuple(tie("expression"), fc.constantFrom("/ 3", "% -2", "<< 3", ">> 62")).map((parts) => `(${parts.join(" ")})`),
    {
      weight: 3,
      arbitrary: fc
        .tuple(tie("expression"), fc.constantFrom(..."+ - * & | ^ < > <= >= == != && ||".split(" ")), tie("expression"))
        .map((parts) => parts.join(" ")),
    },
  ),
}));

const anyDefinition = fc.oneof(...NAMES.map(definition));

function lines(extra: fc.Arbitrary<string>[], depth = 1): fc.Arbitrary<string> {
  const kinds = [anyDefinition, name.map((macro) => `#undef ${macro}`), text([]).map((line) => `${line} ;`), ...extra];
  if (depth > 0) {
    const inner = lines(extra, depth - 1);
    const opening = fc.oneof(
      expression.map((test) => `#if ${test}`),
      name.map((macro) => `#ifndef ${macro}`),
    );
    const conditional = fc.tuple(opening, inner, expression, inner, inner);
    kinds.push(
      conditional.map(([first, a, test, b, c]) => `${first}\n${a} a;\n#elif ${test}\n${b} b;\n#else\n${c}\n#endif`),
    );
  }
  return joined(
    fc.oneof(...kinds).map((line) => `${line}\n`),
    3 + 2 * depth,
    "",
  );
}

const program = fc
  .tuple(fc.tuple(...NAMES.map(definition)), lines([]), text([]))
  .map(([definitions, middle, last]) => `KEEP(\n${definitions.join("\n")}\n${middle}${last})\n`);

/** The standard leaves open some of the spaces in a stringized expansion. */
function withoutSpaces(tokens: string[]): string[] {
  return tokens.map((token) => token.replaceAll(" ", ""));
}

export const agreesWithGcc = fc.property(program, (source) => {
  const project = new Project({ "a.c": source });
  try {
    let expected: string[] | undefined;
    try {
      expected = gccTokens([project.path("a.c")]);
    } catch {
      fc.pre(false);
    }
    assert.deepEqual(withoutSpaces(project.run().fragments[0].tokens().text), withoutSpaces(expected ?? []));
  } finally {
    project.remove();
  }
});

const stateful = fc.constantFrom(
  "#pragma once",
  '#pragma push_macro("A")',
  '#pragma pop_macro("A")',
  "__COUNTER__",
  "KEEP(A B)",
  "{",
  "}",
  '#define A "one"',
  '#define A "two"',
  "#if __has_include(<extra.h>)\nfound\n#endif",
);
const including = (...headers: string[]) =>
  lines([stateful, fc.constantFrom(...headers.map((file) => `#include "${file}"`))]);
const unitWithFlags = fc.record({ source: including("x.h", "y.h"), searchesMore: fc.boolean() });

export const ignoresEarlierUnits = fc.property(
  including("y.h"),
  lines([stateful]),
  fc.array(unitWithFlags, { minLength: 2, maxLength: 5 }),
  (x, y, units) => {
    const mains = Object.fromEntries(
      units.map(({ source }, index) => [`${index}.c`, `${source}#include "x.h"\nA B F(C)`]),
    );
    const project = new Project({ "x.h": x, "y.h": y, "more/extra.h": "", ...mains });
    const shared = project.preprocessor();
    units.forEach(({ searchesMore }, index) => {
      const unit = project.unit(`${index}.c`, { includeDirs: searchesMore ? ["more"] : [] });
      assert.deepEqual(plainResult(shared.run(unit)), plainResult(project.preprocessor().run(unit)));
    });
    project.remove();
  },
);

const debris = fc.constantFrom(
  ...NAMES,
  ...'( ) , # ## ... " \' \\ /* */ // < > R"( x defined __VA_OPT__ __VA_ARGS__ _Pragma __has_include é'.split(" "),
  ..."if ifdef elif else endif include include_next undef pragma define".split(" ").map((word) => `\n#${word} `),
  "\n#define F(",
  "\n#define V(x, ...) ",
  '"a.c"',
  "push_macro(",
  "omp ",
  "\n",
  "\r",
  " ",
  "\0",
  "1",
  "__has_attribute",
);

export const survivesDebris = fc.property(
  joined(debris, 60, ""),
  fc.constantFrom("gcc", "msvc"),
  (source, compiler) => {
    const project = new Project({ "a.c": source });
    try {
      for (const fragment of project.run("a.c", { compiler }).fragments) {
        const { text, at } = fragment.tokens();
        assert.ok(text.every((token, index) => /^\S/.test(token) && at[index] > 0));
      }
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
    }
    project.remove();
  },
);
