import assert from "node:assert/strict";
import { test } from "node:test";
import { decodeText } from "../../src/text/decode.js";
import { placesOf, Project } from "./support.js";

const placesIn = (contents: string | Buffer) => placesOf(new Project({ "a.c": contents }).run());

const WESTERN = '#define A \\\n  1\n/* café, éléments */ int a = A; // für\nchar *s = "né", b;\n';
const utf16 = (text: string) => Buffer.from(text, "utf16le");
const variants: Record<string, string | Buffer> = {
  "UTF-8 with a byte-order mark": `\ufeff${WESTERN}`,
  "UTF-16LE": utf16(`\ufeff${WESTERN}`),
  "UTF-16BE": utf16(`\ufeff${WESTERN}`).swap16(),
  "UTF-16 with no byte-order mark": utf16(WESTERN),
  "Latin-1": Buffer.from(WESTERN, "latin1"),
  "UTF-8 with a stray byte": Buffer.concat([Buffer.from(`${WESTERN}// `), Buffer.of(0xe9)]),
  "no-break spaces": WESTERN.replace("int a", "int\u00a0a"),
  CRLF: WESTERN.replaceAll("\n", "\r\n"),
  CR: WESTERN.replaceAll("\n", "\r"),
  "no final newline": WESTERN.trimEnd(),
  "a DOS end-of-file mark": `${WESTERN}\x1a`,
};

for (const [name, contents] of Object.entries(variants)) {
  test(`${name} gives the clean file's tokens and places`, () =>
    assert.deepEqual(placesIn(contents), placesIn(WESTERN)));
}

test("a Shift-JIS character that ends in a backslash byte escapes nothing", () => {
  const clean = '// 可能\nlock(); f("表", a); /* ソ */ b';
  const saved = clean
    .replace("可", "\x89\xc2")
    .replace("能", "\x94\x5c")
    .replace("表", "\x95\x5c")
    .replace("ソ", "\x83\x5c");
  assert.deepEqual(placesIn(Buffer.from(saved, "latin1")), placesIn(clean));
});

test("Windows punctuation is not taken for Shift-JIS", () => {
  const text = "don\x92t \xe9l\xe9ments";
  assert.equal(decodeText(Buffer.from(text, "latin1")), text);
});

test("a directive on the last line needs no newline", () => {
  const project = new Project({ "a.c": '#include "x.h"\nA', "x.h": "#ifndef A\n#define A 1\n#endif // A\\" });
  assert.deepEqual(placesOf(project.run()), ["1@2:1"]);
});
