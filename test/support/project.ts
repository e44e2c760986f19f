import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

/** Contents by relative path. */
export type Files = Record<string, string | Uint8Array>;

let scratch: string | undefined;

/** A new folder with these files in it. It is removed when the process ends. */
export function makeFolder(files: Files = {}): string {
  if (scratch === undefined) {
    const top = (scratch = realpathSync(mkdtempSync(path.join(tmpdir(), "lockscope-test-"))));
    process.on("exit", () => rmSync(top, { recursive: true, force: true }));
  }
  const folder = mkdtempSync(path.join(scratch, "p"));
  writeFiles(folder, files);
  return folder;
}

export function writeFiles(folder: string, files: Files): void {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), content);
  }
}

/** The text of a relocatable compile database. */
export function databaseOf(sources: string[], flags = ""): string {
  return JSON.stringify(sources.map((file) => ({ directory: ".", file, command: `cc ${flags} -c ${file}` })));
}
