import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { Decoder, encode } from "../../src/cache/codec.js";
import { joinSections, splitSections } from "../../src/cache/sections.js";

test("any plain data survives, through one decoder", () => {
  const decoder = new Decoder();
  const property = fc.property(fc.anything({ stringUnit: "binary" }), (value) => {
    assert.deepEqual(decoder.decode(encode(value)), structuredClone(value));
  });
  fc.assert(property, { seed: 11, numRuns: 500 });
});

test("awkward keys and numbers survive", () => {
  const value = JSON.parse('{"__proto__": {"a\\"b}": 1, "constructor": "toString"}}');
  value.numbers = [-0, -1, 2 ** 28 - 1, 2 ** 28, 2 ** 70, NaN, Infinity, 0.1];
  assert.deepEqual(new Decoder().decode(encode(value)), value);
});

test("what is not plain data is refused, not dropped", () => {
  for (const value of [new Map([[1, 2]]), new Set(), () => 1, 1n]) assert.throws(() => encode({ value }), TypeError);
});

test("sections come back as they were joined", () => {
  const sections = [Buffer.from("one"), Buffer.alloc(0), Buffer.from([0, 255])];
  assert.deepEqual(splitSections(joinSections({ a: 1 }, sections)), { header: { a: 1 }, sections });
});
