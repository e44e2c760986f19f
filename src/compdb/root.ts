import { existsSync } from "node:fs";
import path from "node:path";
import { commonFolder, isInside } from "./paths.js";

export function gitRootOf(start: string): string | undefined {
  for (let folder = start; ; folder = path.dirname(folder)) {
    if (existsSync(path.join(folder, ".git"))) return folder;
    if (path.dirname(folder) === folder) return undefined;
  }
}

/** The git root, else the common folder. A build outside the repository does not hide the repository. */
export function defaultRoot(folders: string[], buildFolder?: string): string {
  const common = commonFolder(folders);
  const outsideBuild = buildFolder === undefined ? [] : folders.filter((folder) => !isInside(buildFolder, folder));
  return gitRootOf(common) ?? (outsideBuild.length > 0 ? gitRootOf(commonFolder(outsideBuild)) : undefined) ?? common;
}
