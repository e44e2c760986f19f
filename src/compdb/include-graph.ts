import path from "node:path";
import { readIncludes, type IncludeLine } from "./include-lines.js";
import { commonFolder, isFile } from "./paths.js";

const WINDOWS_HEADER = /^(?:windows|winbase|winsock2?|synchapi|afx\w*|atl(?:base|core|sync)|ntddk|ntifs|wd[mf])\.h$/i;

/** A project's own `time.h`, for one platform or one module, is not what `<time.h>` elsewhere means. */
const SYSTEM_HEADER = new RegExp(
  "^(?:sys/\\w+|std\\w+|assert|ctype|dirent|errno|fcntl|float|inttypes|limits|locale|math|memory|poll|pthread|" +
    "sched|semaphore|setjmp|signal|strings?|threads|time|unistd|wchar|windows)\\.h$",
);

interface FileLinks {
  includes: { file: string; conditional: boolean }[];
  /** Folders that must be on the include path for this file's includes to be found. */
  folders: string[];
  includesWindows: boolean;
}

/** What a file brings in, through all its includes. */
export interface Reach {
  files: Set<string>;
  includeDirs: string[];
  /** It includes a Windows header whatever the macros say. */
  needsWindows: boolean;
}

/** Guesses, with no flags to go by, which of a project's files each `#include` means. */
export class IncludeGraph {
  private readonly byBaseName = new Map<string, string[]>();
  private readonly links = new Map<string, FileLinks>();

  /** `above` lists folders beyond the given files in which to look as well. */
  constructor(
    files: string[],
    private readonly above: string[],
  ) {
    for (const file of files) {
      const name = path.basename(file).toLowerCase();
      const others = this.byBaseName.get(name);
      if (others) others.push(file);
      else this.byBaseName.set(name, [file]);
    }
  }

  includedBy(file: string): string[] {
    return this.linksOf(file).includes.map((include) => include.file);
  }

  reach(start: string): Reach {
    const files = this.closure(start, true);
    return {
      files,
      includeDirs: [...new Set([...files].flatMap((file) => this.linksOf(file).folders))],
      needsWindows: [...this.closure(start, false)].some((file) => this.linksOf(file).includesWindows),
    };
  }

  private closure(start: string, followConditional: boolean): Set<string> {
    const files = new Set([start]);
    for (const file of files) {
      for (const include of this.linksOf(file).includes) {
        if (followConditional || !include.conditional) files.add(include.file);
      }
    }
    return files;
  }

  private linksOf(file: string): FileLinks {
    let links = this.links.get(file);
    if (links) return links;
    links = { includes: [], folders: [], includesWindows: false };
    for (const line of readIncludes(file)) {
      if (!line.conditional && WINDOWS_HEADER.test(line.name)) links.includesWindows = true;
      const found = this.find(line, path.dirname(file));
      if (!found) continue;
      links.includes.push({ file: found.file, conditional: line.conditional });
      if (found.folder !== undefined) links.folders.push(found.folder);
    }
    this.links.set(file, links);
    return links;
  }

  private find({ name, quoted }: IncludeLine, from: string): { file: string; folder?: string } | undefined {
    const namesakes = this.byBaseName.get(path.basename(name).toLowerCase()) ?? [];
    if (quoted) {
      const beside = path.resolve(from, name);
      const file = isFile(beside) ? beside : namesakes.find((each) => each.toLowerCase() === beside.toLowerCase());
      if (file) return { file };
    } else if (SYSTEM_HEADER.test(name)) {
      return undefined;
    }
    const suffix = path.normalize(`/${name}`).toLowerCase();
    const nearness = (file: string): number => commonFolder([from, path.dirname(file)]).length;
    const [nearest] = namesakes
      .filter((file) => file.toLowerCase().endsWith(suffix))
      .sort((a, b) => nearness(b) - nearness(a) || a.length - b.length);
    if (nearest) return { file: nearest, folder: nearest.slice(0, -suffix.length) || path.sep };
    const folder = this.above.find((each) => isFile(path.join(each, name)));
    return folder === undefined ? undefined : { file: path.join(folder, name), folder };
  }
}
