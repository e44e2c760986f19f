import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { test } from "node:test";
import { hashBytes } from "../../src/text/hash.js";
import { Project, textOf } from "./support.js";

const filesOf = ({ fragments }: { fragments: { file: string }[] }) => fragments.map(({ file }) => file);
const libc = { libraries: [{ name: "c", headers: ["string.h", "windows.h", "boost/"] }] };

test("quotes search beside the includer, then the quote folders, then the others", () => {
  const project = new Project({
    "a.c": '#include "x.h"\n#include <x.h>\n#include "y.h"\n#include <y.h>\n#include <z.h>',
    "x.h": "beside",
    "q/x.h": "no",
    "i/x.h": "angled",
    "q/y.h": "quote",
    "s/y.h": "system",
    "i/z.h": "first",
    "s/z.h": "no",
  });
  const result = project.run("a.c", { quoteDirs: ["q"], includeDirs: ["s", "i"], systemDirs: ["s"] });
  assert.equal(textOf(result), "beside angled quote system first");
});

test("#include_next and __has_include_next go on from the includer's folder", () => {
  const next = "#if __has_include_next(<x.h>)\n#include_next <x.h>\n#endif\n";
  const project = new Project({ "a.c": "#include <x.h>", "1/x.h": `${next}one`, "3/x.h": `${next}three` });
  assert.equal(textOf(project.run("a.c", { includeDirs: ["1", "2", "3"] })), "three one");
});

test("a header's name can come from macros, but is not expanded when written out", () => {
  const project = new Project({
    "a.c":
      '#define Q "q.h"\n#define A(x) <d/x.h>\n#include Q\n#include A(b)\n#if __has_include(<linux/c.h>)\nc\n#endif',
    "q.h": "q",
    "d/b.h": "b",
    "linux/c.h": "",
  });
  assert.equal(textOf(project.run("a.c", { includeDirs: ["."] })), "q b c");
});

test("forced includes come first", () => {
  const project = new Project({ "a.c": "A B", "one.h": "#define A 1", "i/two.h": "#define B A" });
  const flags = { forcedIncludes: [project.path("one.h"), "two.h"], includeDirs: ["i"] };
  assert.equal(textOf(project.run("a.c", flags)), "1 1");
});

test("#pragma once and #import hold under any path to the file", () => {
  const project = new Project({
    "a.c": '{\n#include "d/x.h"\n#include "link/x.h"\n#include "d/../y.h"\n#import "z.h"\n#import "z.h"',
    "d/x.h": "#pragma once\nx",
    "z.h": "z",
  });
  symlinkSync("d", project.path("link"));
  symlinkSync("d/x.h", project.path("y.h"));
  assert.equal(textOf(project.run()), "{ x z");
});

test("a header that is linked into the project is the project's", () => {
  const project = new Project({ "a.c": '#include "lib/x.h"', "../elsewhere/x.h": "x" });
  symlinkSync("../elsewhere", project.path("lib"));
  assert.deepEqual(filesOf(project.run()), ["lib/x.h", "a.c"]);
});

test("a quoted name is also found beside the link that led to its includer", () => {
  const project = new Project({ "a.c": '#include "farm/x.h"', "src/x.h": '#include "made.h"', "farm/made.h": "made" });
  symlinkSync("../src/x.h", project.path("farm/x.h"));
  assert.equal(textOf(project.run()), "made");
});

test("MSVC also looks beside the includer's includers", () => {
  const project = new Project({ "a.c": '#include "d/x.h"', "d/x.h": '#include "y.h"', "y.h": "y" });
  assert.equal(textOf(project.run("a.c", { compiler: "msvc" })), "y");
  assert.equal(textOf(project.run("a.c")), "");
});

test("backslashes and letter case are forgiven, and an exact name wins", () => {
  const project = new Project(
    {
      "src/a.c": '#include "..\\Inc\\NEW.h"\n#include <b.h>\n#include <string.h>',
      "inc/new.H": "new",
      "1/B.h": "no",
      "2/b.h": "exact",
      "1/String.h": "no",
    },
    libc,
  );
  const result = project.run("src/a.c", { includeDirs: ["1", "2"] });
  assert.deepEqual(filesOf(result), ["inc/new.H", "2/b.h", "src/a.c"]);
});

test("an absolute name is mapped", () => {
  const project = new Project(
    { "a.c": '#include "C:\\build\\x.h"', "x.h": "x" },
    { mapPath: (name): string => name.replace("C:/build", project.root) },
  );
  assert.equal(textOf(project.run()), "x");
});

test("a header outside the project gives only its macros, and no notices", () => {
  const project = new Project({
    "a.c": "#include <queue.h>\nFIRST(q)",
    "../system/queue.h": "#include <gone.h>\nint hidden;\n#define FIRST(q) q.first",
  });
  const result = project.run("a.c", { systemDirs: ["../system"] });
  assert.equal(textOf(result), "q . first");
  assert.deepEqual(result.notices, []);
});

test("a modelled header is never missing, and is read only if it is the project's own", () => {
  const project = new Project(
    {
      "a.c": "#include <string.h>\n#include <Windows.H>\n#include <boost/a.hpp>\n#include <boost/b.hpp>\nM",
      "../system/string.h": "#define M 1",
      "own/boost/a.hpp": "own",
      "packages/boost/b.hpp": "no",
    },
    libc,
  );
  const result = project.run("a.c", { includeDirs: ["own", "../system"], systemDirs: ["packages"] });
  assert.equal(textOf(result), "own M");
  assert.deepEqual(result.notices, []);
});

test("Windows code gives the same tokens with an SDK and without", () => {
  const project = new Project({
    "a.c": "#include <commctrl.h>\nSendMessage(MAX_PATH);",
    "../mingw/_mingw.h": "",
    "../mingw/commctrl.h": "#define SendMessage SendMessageA",
  });
  const withSdk = project.run("a.c", { compiler: "msvc", includeDirs: ["../mingw"] });
  assert.equal(textOf(withSdk), "SendMessage ( 260 ) ;");
  assert.equal(textOf(withSdk), textOf(project.run("a.c", { compiler: "msvc" })));
  assert.deepEqual(withSdk.notices, []);
});

test("a missing header is a notice with no absolute path", () => {
  const result = new Project({ "a.c": '#include "gone.h"\n#include </no/such/x.h>\n#include WHICH\nx' }).run();
  assert.equal(textOf(result), "x");
  assert.deepEqual(
    result.notices.map(({ kind, file, message }) => `${kind} ${file} ${message}`),
    [
      "header-missing a.c The header gone.h was not found.",
      "header-missing a.c The header x.h was not found.",
      "header-missing a.c The header that WHICH names is not known.",
    ],
  );
});

test("inputs hold each file read and each path tried, on a replay too", () => {
  const header = "#include <y.h>\n#if __has_include(<z.h>)\n#endif";
  const project = new Project({ "a.c": '#include "x.h"', "2/x.h": header, "2/y.h": "" });
  const preprocessor = project.preprocessor();
  const unit = project.unit("a.c", { includeDirs: ["1", "2"] });
  const { inputs } = preprocessor.run(unit);
  assert.deepEqual(
    inputs.files.map(({ file }) => file),
    ["a.c", "2/x.h", "2/y.h"],
  );
  assert.equal(inputs.files[1].hash, hashBytes(header));
  const absent = inputs.absent.filter((name) => /\b[xyz]\.h$/.test(name));
  assert.deepEqual(absent, ["x.h", "1/x.h", "1/y.h", "1/z.h", "2/z.h"]);
  assert.deepEqual(preprocessor.run(unit).inputs, inputs);
});
