import assert from "node:assert/strict";
import { renameSync, symlinkSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { scan } from "../../src/index.js";
import { makeFolder, writeFiles } from "../support/project.js";
import { SHOP, SHOP_FINDINGS } from "../support/shop.js";
import { scanFolder } from "./scanning.js";

const CLEAN = {
  ...SHOP,
  "pay.c": SHOP["pay.c"].replace("till_open", '/* ?? */ puts("?"); till_open'),
  "compile_commands.json": SHOP["compile_commands.json"].replaceAll("-Iinclude", "@flags"),
  flags: "-Iinclude\n",
  "lockscope.config.json": '{\n  "rules": { "lock-leak": "note" }\n}\n',
};
const clean = await scanFolder(makeFolder(CLEAN));

const SAVED_AS = {
  "UTF-8 with a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16LE": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "UTF-8 beyond ASCII": (text) => text.replaceAll("?", "é"),
  "Latin-1": (text) => Buffer.from(text.replaceAll("?", "é"), "latin1"),
  // The second byte of this character is a backslash.
  "Shift-JIS": (text) =>
    Buffer.from(text.replaceAll("?", "\x95\x5c").replace(/(lock-leak)\n/, "$1 \x95\x5c\n"), "latin1"),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "no final newline": (text) => text.trimEnd(),
  "Windows includes": (text) => text.replace('"till.h"', '"..\\Include\\TILL.H"'),
};

test("the clean files have findings to compare", () => assert.deepEqual(clean.sites, SHOP_FINDINGS));

for (const [name, save] of Object.entries(SAVED_AS)) {
  test(`files with ${name} give the same findings, lines and columns`, async () => {
    const files = Object.fromEntries(Object.entries(CLEAN).map(([file, text]) => [file, save(text)]));
    assert.deepEqual((await scanFolder(makeFolder(files))).result, clean.result);
  });
}

test("so does a checkout with spaces and accents in its path, reached through a symlink", async () => {
  const top = makeFolder();
  writeFiles(path.join(top, "my café 店"), CLEAN);
  symlinkSync("my café 店", path.join(top, "link"));
  const { findings } = await scan(path.join(top, "link"));
  assert.deepEqual(JSON.parse(JSON.stringify(findings)), clean.result.findings);
});

test("a header behind a symlinked folder is reported where it really is", async () => {
  const folder = makeFolder(CLEAN);
  renameSync(path.join(folder, "include"), path.join(folder, "headers"));
  symlinkSync("headers", path.join(folder, "include"));
  assert.deepEqual((await scanFolder(folder)).sites, ["headers/till.h:9 double-lock", SHOP_FINDINGS[1]]);
});
