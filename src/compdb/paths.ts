import { existsSync, readdirSync, realpathSync, statSync, type Stats } from "node:fs";
import path from "node:path";
import type { FileName } from "../ir/place.js";
import type { PathMapping } from "../ir/unit.js";

export function isWindowsPath(text: string): boolean {
  return /^(?:[A-Za-z]:(?:[\\/]|$)|\\\\)/.test(text);
}

/** Undefined for whatever cannot be reached, such as a symlink loop or a name that is too long. */
export function statOf(file: string): Stats | undefined {
  try {
    return statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isFile(file: string): boolean {
  return statOf(file)?.isFile() ?? false;
}

export function isInside(folder: string, file: string): boolean {
  return file === folder || file.startsWith(folder.endsWith(path.sep) ? folder : folder + path.sep);
}

/** Relative to the root where the file is inside it, else absolute. */
export function fileNameOf(root: string, file: string): FileName {
  const name = isInside(root, file) ? file.slice(root.length + (root.endsWith(path.sep) ? 0 : 1)) : file;
  return path.sep === "/" ? name : name.replaceAll(path.sep, "/");
}

export function commonFolder(folders: string[]): string {
  let common = folders[0];
  for (const folder of folders) {
    while (!isInside(common, folder) && path.dirname(common) !== common) common = path.dirname(common);
  }
  return common;
}

/** Why a file operation failed, in words that leave out the path. */
export function causeOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}

/** Joins paths as the machine that wrote them would, with `/` separators. */
export function joinForeign(directory: string, written: string): string {
  const slashed = written.replaceAll("\\", "/");
  if (isWindowsPath(written)) return path.posix.normalize(slashed);
  if (slashed.startsWith("/")) return (isWindowsPath(directory) ? directory.slice(0, 2) : "") + slashed;
  return `${directory}/${slashed}`;
}

/** Finds here the paths of a database that may have been made on another machine. */
export class PathResolver {
  private readonly mappings: PathMapping[];
  private readonly resolved = new Map<string, Map<string, string>>();
  private readonly listings = new Map<string, string[]>();

  constructor(mappings: PathMapping[] = []) {
    this.mappings = mappings
      .map(({ from, to }) => ({ from: from.replaceAll("\\", "/").replace(/\/+$/, ""), to: path.resolve(to) }))
      .sort((a, b) => b.from.length - a.from.length);
  }

  /** The absolute local path, free of symlinks if it exists. */
  resolve(directory: string, written: string): string {
    let known = this.resolved.get(directory);
    if (!known) this.resolved.set(directory, (known = new Map()));
    let local = known.get(written);
    if (local === undefined) known.set(written, (local = this.locate(this.map(joinForeign(directory, written)))));
    return local;
  }

  /** Applies the mappings to an absolute path with `/` separators. */
  map(foreign: string): string {
    const normal = path.posix.normalize(foreign);
    for (const { from, to } of this.mappings) {
      const start = normal.slice(0, from.length);
      const matches = isWindowsPath(from) ? start.toLowerCase() === from.toLowerCase() : start === from;
      if (matches && (normal[from.length] ?? "/") === "/") return to + normal.slice(from.length);
    }
    return foreign;
  }

  private locate(file: string): string {
    if (isWindowsPath(file) && path.sep === "/") return path.posix.normalize(file);
    // The system resolves `..` after symlinks; where a build folder is gone, only the normalized path exists.
    const found = existsSync(file) ? file : this.ignoringCase(path.resolve(file));
    return found === undefined ? path.resolve(file) : realpathSync.native(found);
  }

  private ignoringCase(file: string): string | undefined {
    if (existsSync(file)) return file;
    const folder = path.dirname(file) === file ? undefined : this.ignoringCase(path.dirname(file));
    if (folder === undefined) return undefined;
    const wanted = path.basename(file);
    const names = this.list(folder);
    const name = names.includes(wanted) ? wanted : names.find((each) => each.toLowerCase() === wanted.toLowerCase());
    return name !== undefined && existsSync(path.join(folder, name)) ? path.join(folder, name) : undefined;
  }

  private list(folder: string): string[] {
    let names = this.listings.get(folder);
    if (!names) this.listings.set(folder, (names = listFolder(folder)));
    return names;
  }
}

/** The sorted names in a folder; none if it cannot be read. */
export function listFolder(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}
