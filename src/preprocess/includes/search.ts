import { isInside } from "../../compdb/paths.js";
import type { FileName } from "../../ir/place.js";
import type { Unit } from "../../ir/unit.js";
import type { Library } from "../../models/library.js";
import { hostIncludeFolders, type Target } from "../compilers/target.js";
import type { Files, Probe, SourceFile } from "./files.js";
import type { ModelledHeaders } from "./modelled-headers.js";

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
  libraries: Library[] | undefined;
  /** The number of the last unit that counted this among its inputs. */
  lastUnit: number;
}

/** Any of these marks a folder of MinGW, the Windows SDK or MSVC's runtime. */
const SDK_MARKS = ["_mingw.h", "vcruntime.h", "corecrt.h", "winapifamily.h", "winnt.h"];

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
    const { files } = this;
    const { asWritten, inAnyCase } = this.modelled.about(name);
    const { isModelled } = inAnyCase;
    const candidates = this.folders.map((folder, index) => ({ folder, index })).slice(first);
    if (beside !== undefined) candidates.unshift({ folder: beside, index: -1 });
    const tried: { folder: string; index: number; probe: Probe }[] = [];
    for (const { folder, index } of candidates) {
      const probe = files.probe(folder, name);
      if (isModelled && !probe.inProject) continue;
      tried.push({ folder, index, probe });
      if (probe.file) break;
    }
    let found = tried.at(-1)?.probe.file && tried.pop();
    // A project's `String.h` is not the `<string.h>` that was asked for.
    for (const { folder, index, probe } of found || asWritten.isModelled ? [] : tried) {
      const other = files.probeIgnoringCase(probe);
      if (other.file) found ??= { folder, index, probe: other };
    }
    const isSdk = found !== undefined && found.index >= 0 && this.isSdkFolder(found.folder);
    if (found && isSdk) tried.push(found);
    const file = isSdk ? undefined : found?.probe.file;
    return {
      file,
      isSystem: !file && (isModelled || isSdk),
      foundIn: found?.index ?? -1,
      link: file && file.name !== found?.probe.name ? found?.probe.name : undefined,
      probes: tried.map(({ probe }) => probe.name),
      libraries: (file?.inProject ? asWritten : inAnyCase).libraries,
      lastUnit: 0,
    };
  }

  /** Windows code must mean the same with and without its SDK, so not even macros are taken from there. */
  private isSdkFolder(folder: string): boolean {
    const marks = isInside(this.files.root, folder) ? SDK_MARKS.slice(0, 3) : SDK_MARKS;
    return marks.some((mark) => this.files.probe(folder, mark).file);
  }
}

/** From the text after `#include`, with macros expanded. */
export function parseHeaderRequest(text: string, next: boolean): HeaderRequest | undefined {
  const match = /^"([^"]+)"|^<([^>]+)>/.exec(text);
  if (!match) return undefined;
  return { name: (match[1] ?? match[2]).trim().replace(/\\+/g, "/"), angled: match[1] === undefined, next };
}
