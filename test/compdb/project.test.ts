import assert from "node:assert/strict";
import { appendFileSync, symlinkSync } from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import { loadProject } from "../../src/compdb/index.js";
import { InputError } from "../../src/ir/notice.js";
import { databaseOf, makeFolder } from "../support/project.js";

const DATABASE = "compile_commands.json";
const namesOf = ({ root, units }) => units.map(({ file }) => path.relative(root, file));

describe("a database", () => {
  test("is found in a folder or in its build folder, and its units are sorted", async () => {
    const database = databaseOf(["../src/b.c", "../lib/a.c"]);
    const folder = makeFolder({ "src/b.c": "", "lib/a.c": "", [`build/${DATABASE}`]: database });
    for (const given of [folder, path.join(folder, "build"), path.join(folder, "build", DATABASE)]) {
      const project = await loadProject(given);
      assert.equal(project.root, folder);
      assert.deepEqual(namesOf(project), ["lib/a.c", "src/b.c"]);
    }
  });

  test("has the git root as its root", async () => {
    const folder = makeFolder({ ".git/HEAD": "", "sub/a.c": "", [`sub/${DATABASE}`]: databaseOf(["a.c"]) });
    assert.equal((await loadProject(path.join(folder, "sub"))).root, folder);
  });

  test("loses duplicates, through symlinks too, and keeps a second configuration", async () => {
    const entries = ["cc -o 1.o a.c", "cc -Wall -o 2.o a.c", "cc link.c", "cc -DDEBUG a.c"].map((command) => {
      return { directory: ".", command, file: command.split(" ").at(-1) };
    });
    const folder = makeFolder({ "a.c": "", [DATABASE]: JSON.stringify(entries) });
    symlinkSync("a.c", path.join(folder, "link.c"));
    assert.deepEqual(
      (await loadProject(folder)).units.map(({ macros }) => macros.length),
      [0, 1],
    );
  });

  test("reports each entry that it cannot use, and keeps the rest", async () => {
    const entries = [...JSON.parse(databaseOf(["a.c", "gone.c", "boot.S"])), { file: "b.c" }];
    const project = await loadProject(makeFolder({ "a.c": "", [DATABASE]: JSON.stringify(entries) }));
    assert.deepEqual(namesOf(project), ["a.c"]);
    assert.deepEqual(project.notices.map(({ kind, file }) => `${kind} ${file}`).sort(), [
      "entry-skipped boot.S",
      `unit-skipped ${DATABASE}`,
      "unit-skipped gone.c",
    ]);
  });

  const text = JSON.stringify(JSON.parse(databaseOf(["é.c"])), null, 1);
  const encodings = {
    "a byte-order mark": `\ufeff${text}`,
    CRLF: text.replaceAll("\n", "\r\n"),
    "UTF-16LE": Buffer.from(`\ufeff${text}`, "utf16le"),
    "UTF-16BE": Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
    "Latin-1": Buffer.from(text, "latin1"),
  };
  for (const [name, bytes] of Object.entries(encodings)) {
    test(`is read with ${name}`, async () => {
      assert.deepEqual(namesOf(await loadProject(makeFolder({ "é.c": "", [DATABASE]: bytes }))), ["é.c"]);
    });
  }

  test("of 250 MB is read", async () => {
    const folder = makeFolder({ "a.c": "", "b.c": "", [DATABASE]: "[" });
    const entry = (file) => JSON.stringify({ directory: ".", file, command: `cc -W${"x".repeat(25_000)} ${file}` });
    const block = `${entry("a.c")},\n`.repeat(1000);
    for (let count = 0; count < 10; count++) appendFileSync(path.join(folder, DATABASE), block);
    appendFileSync(path.join(folder, DATABASE), `${entry("b.c")}]`);
    assert.deepEqual(namesOf(await loadProject(folder)), ["a.c", "b.c"]);
  });
});

describe("a bad database gets one line with its name and the cause", () => {
  const causes = [
    ["", /no entries/],
    ["[]", /no entries/],
    ["<html>", /:1: .*expected a JSON array/],
    ['[\n{"file": "a.c"', /:2: .*ends inside this entry/],
    [databaseOf(["a.c"]).slice(0, -1), /ends before the closing/],
    ['[\n\n{"file": a.c\n}]', /:3: .*not JSON/],
    ['{"name": "package"}', /entry 1 has no "file"/],
    [databaseOf(["a.S"]), /no C or C\+\+ file/],
    [databaseOf(["/nowhere/z.c"]), /none of its files exists.*--path-map OLD=NEW/],
  ] as const;
  for (const [text, cause] of causes) {
    test(cause.source, async () => {
      await assert.rejects(loadProject(makeFolder({ "a.c": "", [DATABASE]: text })), (error) => {
        assert.ok(error instanceof InputError);
        assert.match(error.message, /^.*compile_commands\.json.*$/);
        assert.match(error.message, cause);
        return true;
      });
    });
  }
});

describe("a database from Windows", () => {
  const command = String.raw`cl.exe /Ic:\work\shop\INCLUDE /c C:\Work\Shop\Src\a.c`;
  const entries = [{ directory: "C:\\Work\\Shop\\build", file: "C:\\Work\\Shop\\Src\\a.c", command }];

  test("is mapped in any letter case", async () => {
    const folder = makeFolder({ "src/a.c": "", "include/a.h": "", [DATABASE]: JSON.stringify(entries) });
    const project = await loadProject(folder, { pathMap: [{ from: "C:\\Work\\Shop\\", to: folder }] });
    assert.deepEqual(namesOf(project), ["src/a.c"]);
    assert.deepEqual(project.units[0].includeDirs, [path.join(folder, "include")]);
  });

  test("gets the mapping suggested", async () => {
    const folder = makeFolder({ "Src/a.c": "", [DATABASE]: JSON.stringify(entries) });
    await assert.rejects(loadProject(folder), ({ message }) => message.endsWith(`--path-map C:/Work/Shop=${folder}`));
  });
});

describe("a folder with no database", () => {
  test("gives its sources, the headers that they leave out, and a guessed include path", async () => {
    const folder = makeFolder({
      "src/a.c": '#include "shop/used.h"',
      "include/shop/used.h": "",
      "include/shop/alone.h": "namespace shop {}",
      "node_modules/x.c": "",
    });
    const project = await loadProject(folder);
    assert.equal(project.database, undefined);
    assert.deepEqual(namesOf(project), ["src/a.c", "include/shop/alone.h"]);
    assert.deepEqual(project.units[0].includeDirs, [path.join(folder, "include")]);
    assert.equal(project.units[1].language, "c++");
  });

  test("takes the flags of compile_flags.txt, one on a line", async () => {
    const folder = makeFolder({ "a.c": "", "compile_flags.txt": "-DNAME=a b\r\n-I\r\nmy inc\r\n" });
    const [unit] = (await loadProject(folder)).units;
    assert.deepEqual(unit.macros, [{ name: "NAME", value: "a b" }]);
    assert.deepEqual(unit.includeDirs, [path.join(folder, "my inc")]);
  });

  test("survives symlink loops, and reports a dangling link", async () => {
    const folder = makeFolder({ "sub/a.c": "" });
    symlinkSync("..", path.join(folder, "sub/up"));
    symlinkSync("nowhere.c", path.join(folder, "sub/b.c"));
    const project = await loadProject(folder, { root: folder });
    assert.deepEqual(namesOf(project), ["sub/a.c"]);
    assert.deepEqual(
      project.notices.map(({ file }) => file),
      ["sub/b.c"],
    );
  });

  test("is refused if it is missing or has no source", async () => {
    const folder = makeFolder({ "notes.txt": "" });
    await assert.rejects(loadProject(folder), /no compile_commands.json and no C or C\+\+ file/);
    await assert.rejects(loadProject(path.join(folder, "notes.txt")), /neither a compile database/);
    await assert.rejects(loadProject(path.join(folder, "gone")), /gone: no such file or folder/);
  });
});
