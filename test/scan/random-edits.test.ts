import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import fc from "fast-check";
import { databaseOf, makeFolder, writeFiles } from "../support/project.js";
import { scanWarm } from "./scanning.js";

const UNITS = ["f0.c", "f1.c", "f2.c"];
const BASE = `#pragma once
#include <pthread.h>
extern pthread_mutex_t a, b;
extern int shared;
void f0(int x); void f1(int x); void f2(int x);
`;

const statement = fc.constantFrom(
  ...["a", "b", "LOCK"].flatMap((lock) => [`pthread_mutex_lock(&${lock});`, `pthread_mutex_unlock(&${lock});`]),
  ...["f0(x);", "f1(0);", "f2(1);", "helper(x);", "if (x) return;", "if (x)", "shared++;", "", "/* moved */\n"],
);
const body = fc.array(statement, { maxLength: 6 }).map((statements) => `{\n${statements.join("\n")}\n;}\n`);
const sourceOf = (unit) =>
  fc.tuple(fc.boolean(), body).map(([usesHelper, text]) => {
    const top = `#include "base.h"\n${usesHelper ? '#include "helper.h"' : "#define LOCK b"}\n`;
    return `${top}void ${path.basename(unit, ".c")}(int x)\n${text}`;
  });
const helper = fc
  .tuple(fc.constantFrom("a", "b"), body)
  .map(([lock, text]) => `#ifndef LOCK\n#define LOCK ${lock}\n#endif\nstatic inline void helper(int x)\n${text}`);
const database = fc
  .tuple(fc.subarray(UNITS, { minLength: 1 }), fc.constantFrom("", "-DLOCK=a"))
  .map(([units, flag]) => databaseOf(units, `-Ifirst -Isecond ${flag}`));

const contents = {
  ...Object.fromEntries(UNITS.map((unit) => [unit, sourceOf(unit)])),
  "first/helper.h": fc.option(helper, { freq: 2 }),
  "second/helper.h": fc.option(helper),
  "compile_commands.json": database,
};
const edit = fc.oneof(...Object.entries(contents).map(([file, content]) => fc.record({ [file]: content })));

test("after any edits, a warm scan equals a cold one", async () => {
  const seen = { findings: 0, reuses: 0 };
  const property = fc.asyncProperty(fc.record(contents), fc.array(edit, { minLength: 6 }), async (start, edits) => {
    const [folder, cacheDir] = [makeFolder({ "base.h": BASE }), makeFolder()];
    for (const change of [start, ...edits]) {
      for (const [file, text] of Object.entries(change)) {
        if (text === null) rmSync(path.join(folder, file), { force: true });
        else writeFiles(folder, { [file]: text });
      }
      const { sites, timings } = await scanWarm(folder, cacheDir);
      seen.findings += sites.length;
      seen.reuses += timings.summaries.reused;
    }
  });
  await fc.assert(property, { seed: 3, numRuns: Number(process.env.RUNS ?? 12) });
  assert.ok(seen.findings > 0 && seen.reuses > 0);
});
