import assert from "node:assert/strict";
import { test } from "node:test";
import { indexArrays } from "../../scripts/bundle/index-arrays.js";
import { $leadingItems } from "../../scripts/bundle/leading-items.js";

function run(code) {
  return new Function("$leadingItems", `const out = []; ${code}; return out;`)($leadingItems);
}

const programs = {
  "arrays, strings, typed arrays and maps": `
    for (const items of [[1, 2], "ab", new Int32Array([3]), new Map([[4, 5]])]) for (const item of items) out.push(item)`,
  "an array and a set that grow while they are walked": `
    const list = [1], set = new Set([1]);
    for (const n of list) if (n < 4) out.push(list.push(n + 1));
    for (const n of set) if (n < 4) out.push(set.add(n + 1).size)`,
  "labels, break and continue": `
    outer: for (const a of [1, 2, 3]) for (const b of new Set([1, 2, 3])) {
      if (b === 2) continue;
      if (b > a) continue outer;
      if (a === 3) break outer;
      out.push([a, b]);
    }`,
  "a binding for each round": `const later = []; for (const n of [1, 2]) later.push(() => n); out.push(later.map((f) => f()))`,
  "a loop between if and else": `if (out.length) for (const n of [1]) out.push(n); else for (const n of [2]) out.push(n) // end\n`,
  "a loop within the expression of another": `for (const a of (() => { for (const b of [[7, 8]]) return b; })()) out.push(a)`,
  "holes, defaults and nested patterns": `
    const [, a, b = 9, { c } = { c: a }] = [0, 1].map((n) => n);
    for (const [key, [first]] of new Map([["k", new Set([6])]])) out.push(a, b, c, key, first)`,
  "a pattern takes only what it names": `
    function* count() { for (let n = 0; ; n++) { out.push("made"); yield n; } }
    const [a, b] = count(), [none] = new Set(); out.push(a, b, none)`,
  "literals, spreads and rests": `
    const [a, b] = [out.push(1), out.push(2)], [c, d] = [...[], ...[3, 4]], [e = 5] = [undefined];
    for (const [f, ...rest] of [[6, 7, 8]]) out.push(a, b, c, d, e, f, rest)`,
};

for (const [name, code] of Object.entries(programs)) {
  test(`rewritten code does the same: ${name}`, () => {
    const rewritten = indexArrays(code, "sample.ts");
    assert.notEqual(rewritten, code);
    assert.notDeepEqual(run(code), []);
    assert.deepEqual(run(rewritten), run(code));
  });
}

test("a generator that relies on being closed is refused", () => {
  assert.throws(() => indexArrays("function* f() { try { yield 1; } finally { close(); } }", "f.ts"), /f\.ts: a generator/);
});
