import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";

/** Copies a project and points its database at the copy. Gives the text of each unit, by its path from `root`. */
export function copyProject(project: string, root: string): Map<string, string> {
  cpSync(project, root, { recursive: true });
  const database = readFileSync(join(project, "compile_commands.json"), "utf8").replaceAll(project, root);
  writeFileSync(join(root, "compile_commands.json"), database);
  const entries = JSON.parse(database) as { directory: string; file: string }[];
  const files = entries.map(({ directory, file }) => relative(root, resolve(root, directory, file)));
  const inCopy = files.filter((file) => !file.startsWith("..")).sort();
  return new Map(inCopy.map((file) => [file, readFileSync(join(root, file), "latin1")]));
}
