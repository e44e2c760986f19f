import { test } from "node:test";
import { checkMarks } from "../support/scan-sources.js";

const C_HEADERS = ["pthread.h", "semaphore.h", "stdatomic.h", "stdlib.h", "stdio.h", "string.h", "threads.h"];
const CPP_HEADERS = ["atomic", "condition_variable", "functional", "future", "map", "memory", "mutex", "queue"].concat([
  "string",
  "thread",
  "vector",
]);

/** Makes tests of one rule, each from one marked source that gets the usual headers. */
export function markedTests(rule: string) {
  const inFile = (file: string, headers: string[]) => (name: string, source: string) =>
    test(name, async () => {
      const prelude = headers.map((header) => `#include <${header}>\n`).join("");
      await checkMarks({ "prelude.h": prelude, [file]: `#include "prelude.h"${source}` }, { rules: [rule] });
    });
  return { c: inFile("a.c", C_HEADERS), cpp: inFile("a.cpp", CPP_HEADERS), win32: inFile("a.c", ["windows.h"]) };
}
