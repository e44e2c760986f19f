import assert from "node:assert/strict";
import { test } from "node:test";
import { hashData } from "../../src/text/hash-data.js";

test("values that differ in content, type or nesting have different digests", () => {
  const values = [
    ...[0, 1, -1, 0.5, 2 ** 32, 2 ** 32 + 1, true, false, null, "", "0", "ab", "ba", [], {}],
    ...[
      ["a", "b"],
      ["ab"],
      [["a"], "b"],
      [["a", "b"]],
      { a: "b" },
      { b: "b" },
      { a: null },
      { a: {}, b: 1 },
      { a: { b: 1 } },
    ],
    ...Array.from({ length: 20_000 }, (_, index) => ({ at: index, path: `#${index % 100}|s::f` })),
  ];
  assert.equal(new Set(values.map(hashData)).size, values.length);
});

test("equal values have one digest, whatever was hashed before", () => {
  const before = hashData({ ops: [{ op: "exit", at: 7 }] });
  hashData("something else");
  assert.equal(hashData({ ops: [{ op: "exit", at: 7, how: undefined }] }), before);
});
