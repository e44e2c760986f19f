import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Script } from "node:vm";
import type * as Program from "./program.js";

export const BYTECODE_FILE = "program.bytecode";

/**
 * Loads the bundled command with the bytecode that the build saved, because compiling is half of a small scan.
 * V8 ignores bytecode from another of its versions, and compiles as usual.
 */
export function loadProgram(dist: URL): typeof Program & { script: Script } {
  const file = new URL("program.js", dist);
  const cachedData = readIfPresent(new URL(BYTECODE_FILE, dist));
  const script = new Script(readFileSync(file, "utf8"), { filename: file.href, cachedData });
  // The bundle is one function expression, which is given what a script cannot get for itself.
  const start = script.runInThisContext() as (...needs: unknown[]) => typeof Program;
  return { ...start(createRequire(file), (name: string) => import(name), file.href), script };
}

function readIfPresent(file: URL): Buffer | undefined {
  try {
    return readFileSync(file);
  } catch {
    return undefined;
  }
}
