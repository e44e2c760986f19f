import { test } from "node:test";
import { checkMarks } from "./scan-sources.js";

const rules = ["lock-leak", "unheld-release", "double-lock", "release-mode-mismatch"];

export const C =
  "#include <pthread.h>\n#include <stdlib.h>\nstruct box { pthread_mutex_t mu; int n, on; struct box *next; };\nint work(void);\n";
export const CPP = "#include <memory>\n#include <mutex>\n#include <shared_mutex>\nint work();\n";

/** A test that the pairing rules find what the sources mark, and nothing else. */
export function pairing(name: string, sources: Record<string, string>) {
  test(name, async () => void (await checkMarks(sources, { rules })));
}

export const inC = (name: string, source: string) => pairing(name, { "a.c": C + source });
export const inCpp = (name: string, source: string) => pairing(name, { "a.cpp": CPP + source });
