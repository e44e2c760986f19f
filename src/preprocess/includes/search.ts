import path from "node:path";
import { fileNameOf, isInside } from "../../compdb/paths.js";
import type { FileName } from "../../ir/place.js";
import type { Unit } from "../../ir/unit.js";
import type { Library } from "../../models/library.js";
import { hostIncludeFolders, type Target } from "../compilers/target.js";
import type { Files, SourceFile } from "./files.js";
import { HeaderPatterns } from "./header-patterns.js";

/** What an `#include` or a `__has_include` asks for. */
export interface HeaderRequest {
  /** With `/` separators. */
  name: string;
  angled: boolean;
  /** `#include_next`. */
  next: boolean;
}

/** Where a request is made from. */
export interface Includer {
  folder: string;
  /** The index of the search folder that it was found in, or -1. */
  foundIn: number;
}

export interface Resolution {
  file: SourceFile | undefined;
  /** With no file: a model or the system's SDK stands for the header, so it is not missing. */
  isSystem: boolean;
  foundIn: number;
  /** The name under which the file was found, if a link led from there. */
  link: FileName | undefined;
  /** The paths whose coming or going would change the outcome. */
  probes: FileName[];
  /** The libraries that including this header turns on. */
  libraries: Library[];
  /** The number of the last unit that counted this among its inputs. */
  lastUnit: number;
}

/** Any of these marks a folder of MinGW, the Windows SDK or MSVC's runtime. */
const SDK_MARKS = ["_mingw.h", "vcruntime.h", "corecrt.h", "winapifamily.h", "winnt.h"];

/** What the models say about headers' names. */
export class ModelledHeaders {
  private readonly exact: HeaderPatterns;
  private readonly lowerCase: HeaderPatterns;
  private readonly gates: { library: Library; headers: HeaderPatterns }[];

  constructor(libraries: readonly Library[]) {
    const lowered = (patterns: string[]): HeaderPatterns => new HeaderPatterns(patterns.map((name) => name.toLowerCase()));
    const patterns = libraries.flatMap((library) => library.headers ?? []);
    this.exact = new HeaderPatterns(patterns);
    this.lowerCase = lowered(patterns);
    this.gates = libraries.map((library) => ({ library, headers: lowered(library.when?.headers ?? []) }));
  }

  has(name: string): boolean {
    return this.exact.has(name);
  }

  hasInAnyCase(name: string): boolean {
    return this.lowerCase.has(name.toLowerCase());
  }

  /** `isOwn`: the project has the header. Then a name in another letter case is no sign of the library. */
  librariesFor(name: string, isOwn: boolean): Library[] {
    const lower = name.toLowerCase();
    const gated = this.gates.filter(({ headers }) => headers.has(lower)).map(({ library }) => library);
    return isOwn ? gated.filter((library) => new HeaderPatterns(library.when?.headers ?? []).has(name)) : gated;
  }
}

/** Looks for headers in one list of folders, which many units may share. */
export class HeaderSearch {
  private readonly folders: string[];
  private readonly firstAngled: number;
  private readonly resolutions = new Map<string, Resolution>();

  constructor(
    unit: Unit,
    target: Target,
    private readonly files: Files,
    private readonly modelled: ModelledHeaders,
  ) {
    const system = [...unit.systemDirs, ...(unit.hostIncludes ? hostIncludeFolders(target) : [])];
    // A folder that is also a system folder is searched in its place among those.
    const angled = new Set([...unit.includeDirs.filter((folder) => !system.includes(folder)), ...system]);
    this.folders = [...unit.quoteDirs, ...angled];
    this.firstAngled = unit.quoteDirs.length;
  }

  resolve({ name, angled, next }: HeaderRequest, includer: Includer): Resolution {
    const continues = next && includer.foundIn >= 0;
    const first = continues ? includer.foundIn + 1 : angled ? this.firstAngled : 0;
    const beside = angled || next ? undefined : includer.folder;
    const key = `${first}\0${beside ?? ""}\0${name}`;
    let resolution = this.resolutions.get(key);
    if (!resolution) this.resolutions.set(key, (resolution = this.search(name, beside, first)));
    return resolution;
  }

  private search(name: string, beside: string | undefined, first: number): Resolution {
    const { files, modelled } = this;
    const isModelled = modelled.hasInAnyCase(name);
    const candidates = this.folders.map((folder, index) => ({ folder, index })).slice(first);
    if (beside !== undefined) candidates.unshift({ folder: beside, index: -1 });
    const paths = candidates
      .map(({ folder, index }) => ({ folder, index, file: files.join(folder, name) }))
      .filter(({ file }) => !isModelled || isInside(files.root, file));

    const probes: string[] = [];
    let found = paths.find(({ file }) => files.exists(file) || !probes.push(file));
    // A project's `String.h` is not the `<string.h>` that was asked for.
    for (const candidate of found || modelled.has(name) ? [] : paths) {
      const file = files.ignoringCase(candidate.file);
      if (file !== undefined && files.exists(file)) found ??= { ...candidate, file };
    }
    const isSdk = found !== undefined && found.index >= 0 && this.isSdkFolder(found.folder);
    if (found && isSdk) probes.push(found.file);
    const file = found && !isSdk ? files.fileAt(found.file) : undefined;
    return {
      file,
      isSystem: !file && (isModelled || isSdk),
      foundIn: found?.index ?? -1,
      link: found && file && file.path !== found.file ? fileNameOf(files.root, found.file) : undefined,
      probes: [...new Set(probes)].map((probe) => fileNameOf(files.root, probe)),
      libraries: modelled.librariesFor(name, file?.inProject ?? false),
      lastUnit: 0,
    };
  }

  /** Windows code must mean the same with and without its SDK, so not even macros are taken from there. */
  private isSdkFolder(folder: string): boolean {
    const marks = isInside(this.files.root, folder) ? SDK_MARKS.slice(0, 3) : SDK_MARKS;
    return marks.some((mark) => this.files.exists(path.join(folder, mark)));
  }
}

/** From the text after `#include`, with macros expanded. */
export function parseHeaderRequest(text: string, next: boolean): HeaderRequest | undefined {
  const match = /^"([^"]+)"|^<([^>]+)>/.exec(text);
  if (!match) return undefined;
  return { name: (match[1] ?? match[2]).trim().replace(/\\+/g, "/"), angled: match[1] === undefined, next };
}
