import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import fc from "fast-check";
import { splitCommand } from "../../src/compdb/split-command.js";

const SEEDED = { seed: 7, numRuns: 500 };
const word = fc.string({ unit: fc.constantFrom(...'ab -=/\\\\""\'$`\t\né'), maxLength: 8 });

const posixQuotings = [
  (text) => `'${text.replaceAll("'", "'\\''")}'`,
  (text) => `"${text.replace(/["\\$`]/g, "\\$&")}"`,
  (text) => text.replace(/[^]/g, (character) => (character === "\n" ? "'\n'" : `\\${character}`)) || "''",
];

/** A word in pieces, each quoted in its own way. */
const quotedPosixWord = fc
  .array(fc.tuple(word, fc.constantFrom(...posixQuotings)), { minLength: 1, maxLength: 3 })
  .map((pieces) => ({
    plain: pieces.map(([text]) => text).join(""),
    quoted: pieces.map(([text, quote]) => quote(text)).join(""),
  }));

test("POSIX: any quoting of any words splits back into them", () => {
  const property = fc.property(fc.array(quotedPosixWord), fc.constantFrom(" ", "\t ", " \\\n "), (words, gap) => {
    const command = words.map(({ quoted }) => quoted).join(gap);
    assert.deepEqual(
      splitCommand(command, "posix"),
      words.map(({ plain }) => plain),
    );
  });
  fc.assert(property, SEEDED);
});

test("POSIX: the shell splits the same way", { skip: process.platform === "win32" }, () => {
  const command =
    fc
      .sample(quotedPosixWord, SEEDED)
      .map(({ quoted }) => quoted)
      .join(" ") + ' "a\\b" c\\\nd';
  const printed = execFileSync("sh", ["-c", `printf '%s\\0' ${command}`], { encoding: "utf8" });
  assert.deepEqual(splitCommand(command, "posix"), printed.split("\0").slice(0, -1));
});

test("Windows: quoted words split back into themselves", () => {
  const quote = (text) => `"${text.replace(/(\\*)"/g, '$1$1\\"').replace(/(\\+)$/, "$1$1")}"`;
  const property = fc.property(fc.array(word), (words) => {
    assert.deepEqual(splitCommand(words.map(quote).join(" "), "windows"), words);
  });
  fc.assert(property, SEEDED);
});

test("Windows: backslashes are literal except before a quote, and single quotes do not group", () => {
  assert.deepEqual(splitCommand(String.raw`C:\a\cl.exe /I"C:\x y\\" /DS=\"v\" 'a b' "p""q"`, "windows"), [
    "C:\\a\\cl.exe",
    "/IC:\\x y\\",
    '/DS="v"',
    "'a",
    "b'",
    'p"q',
  ]);
});

test("nothing is expanded, and an open quote runs to the end", () => {
  assert.deepEqual(splitCommand('cc $(id) `id` ~ *.c "a b', "posix"), ["cc", "$(id)", "`id`", "~", "*.c", "a b"]);
});
