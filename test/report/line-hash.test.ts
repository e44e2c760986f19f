import assert from "node:assert/strict";
import { test } from "node:test";
import { LineHasher } from "../../src/report/line-hash.js";

const hashOf = (text: string, line: number) => new LineHasher(Buffer.from(text)).hashOf(line);

test("the hash equals that of GitHub's upload action", () => {
  assert.equal(hashOf("", 1), "c129715d7a2bc9a3:1");
  assert.equal(hashOf("int a;\nint b;\n", 1), "ce87b61c11481a6:1");
  assert.equal(hashOf("int a;\nint b;\n", 2), "bd39bb1f00ad510d:1");
});

test("spaces, tabs and the kind of line end do not count, but a byte-order mark does", () => {
  assert.equal(hashOf("\tint  a;\r\n int b;\r", 2), "bd39bb1f00ad510d:1");
  assert.notEqual(hashOf("\ufeffint a;\nint b;\n", 1), "ce87b61c11481a6:1");
});

test("lines with one hash are numbered, also when their text differs", () => {
  const repeated = "lock();\n".repeat(40);
  assert.equal(hashOf(repeated, 3), hashOf(repeated, 1).replace(":1", ":3"));
  // 37 * "a" + "Z" equals 37 * "b" + "5".
  const colliding = `aZ${"x".repeat(100)}\nb5${"x".repeat(100)}\n`;
  assert.equal(hashOf(colliding, 2), hashOf(colliding, 1).replace(":1", ":2"));
});
