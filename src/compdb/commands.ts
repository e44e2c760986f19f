import path from "node:path";
import type { Language, PathMapping, Unit } from "../ir/unit.js";
import { identifyDriver, programName, usesClSyntax, type Driver } from "./driver.js";
import { parseFlags, type Flags } from "./flags.js";
import { isHeader, languageOf } from "./languages.js";
import { isFile, isWindowsPath, PathResolver } from "./paths.js";
import { ResponseFiles } from "./response-files.js";
import { splitCommand, type Quoting } from "./split-command.js";

/** One entry of a database. `directory` is absolute on the machine that wrote it. */
export interface Command {
  directory: string;
  file: string;
  line: string | string[];
}

const NAMED_LANGUAGES = new Map<string, Language>([
  ["c", "c"],
  ["c-header", "c"],
  ["cpp-output", "c"],
  ["c++", "c++"],
  ["c++-header", "c++"],
  ["c++-module", "c++"],
  ["c++-cpp-output", "c++"],
]);

/** Turns compile commands into units. It never runs them. */
export class CommandReader {
  readonly paths: PathResolver;
  readonly responseFiles = new ResponseFiles();
  /** Most commands of a large database repeat the same long lists; their units share one copy. */
  private readonly lists = new Map<string, unknown[]>();

  constructor(mappings: PathMapping[] = []) {
    this.paths = new PathResolver(mappings);
  }

  /** `internal` is a call that a compiler made to itself, which repeats another entry. */
  read(command: Command): Unit | "internal" | "other-language" {
    const resolve = (written: string): string => this.paths.resolve(command.directory, written);
    const quoting = quotingOf(command);
    const words = typeof command.line === "string" ? splitCommand(command.line, quoting) : command.line;
    const driver = identifyDriver(this.responseFiles.expand(words, quoting, resolve));
    if (driver.flags[0]?.startsWith("-cc1") || /^cc1(?:plus)?$/.test(programName(words[0] ?? ""))) return "internal";

    const file = resolve(command.file);
    const baseName = programName(command.file);
    const flags = parseFlags(driver, (word) => programName(word) === baseName && resolve(word) === file);
    const language = chooseLanguage(command.file, driver, flags);
    if (!language) return "other-language";

    const sysroot = flags.sysroot ?? "";
    const folders = (written: string[]): string[] =>
      this.share([...new Set(written.map((folder) => resolve(folder.replace(/^(?:=|\$SYSROOT)/, () => sysroot))))]);
    const sysrootDirs = sysroot && flags.hostIncludes ? [`${sysroot}/usr/include`] : [];
    return {
      file,
      language,
      compiler: driver.compiler,
      standard: flags.standard,
      target: flags.target,
      quoteDirs: folders(flags.quoteDirs),
      includeDirs: folders(flags.includeDirs),
      systemDirs: folders([...flags.systemDirs, ...sysrootDirs, ...flags.lastDirs]),
      hostIncludes: flags.hostIncludes,
      forcedIncludes: [...new Set(flags.forcedIncludes.map((name) => forcedInclude(name, resolve(name))))],
      macros: this.share(flags.macros),
      switches: this.share(flags.switches),
    };
  }

  private share<Item>(list: Item[]): Item[] {
    const key = JSON.stringify(list);
    const known = this.lists.get(key) as Item[] | undefined;
    if (!known) this.lists.set(key, list);
    return known ?? list;
  }
}

/** Chosen by the entry and never by the host, so that a Windows database reads the same everywhere. */
function quotingOf({ directory, file, line }: Command): Quoting {
  const program = typeof line === "string" ? (/^\s*("[^"]*|\S*)/.exec(line)?.[1] ?? "").replace('"', "") : line[0];
  const isWindows = [directory, file, program].some(isWindowsPath) || /\.exe$|^cl$/i.test(program);
  return isWindows ? "windows" : "posix";
}

function chooseLanguage(file: string, driver: Driver, flags: Flags): Language | undefined {
  if (flags.language !== undefined) return NAMED_LANGUAGES.get(flags.language);
  if (usesClSyntax(driver.compiler)) return isHeader(file) ? "c++" : languageOf(file.toLowerCase());
  const language = languageOf(file);
  const isCxx = driver.isCxx || (isHeader(file) && flags.standard?.includes("++"));
  return language && isCxx ? "c++" : language;
}

/** A relative name that is not in the entry's folder is looked up on the include path. */
function forcedInclude(written: string, local: string): string {
  return isFile(local) || path.isAbsolute(written) || isWindowsPath(written) ? local : written;
}
