import { readdirSync, readFileSync, realpathSync, type Dirent } from "node:fs";
import path from "node:path";
import { causeOf, fileNameOf, isFile, isInside, isWindowsPath, statOf } from "../../compdb/paths.js";
import { InputError, LimitError } from "../../ir/notice.js";
import type { FileName } from "../../ir/place.js";
import { looksBinary, toUtf8 } from "../../text/decode.js";
import { hashBytes } from "../../text/hash.js";
import { HOST_INCLUDE_FOLDERS } from "../compilers/target.js";
import type { LexedText, Lexer } from "../lex/lexer.js";
import { limitPassed, MAX_FILE_BYTES } from "../limits.js";

export interface SourceFile {
  /** Counts the files in the order that they were found. */
  id: number;
  path: string;
  name: FileName;
  folder: string;
  inProject: boolean;
}

export interface Contents {
  /** Of the bytes on disk; empty if they were not read. */
  hash: string;
  text: LexedText | InputError | LimitError;
}

export interface Probe {
  path: string;
  name: FileName;
  inProject: boolean;
  file: SourceFile | undefined;
}

interface Listing {
  entries: Map<string, Dirent>;
  /** For each name in lower case, its first spelling in sorted order. */
  spellings?: Map<string, string>;
}

/** Finds and reads files. Each folder is listed once, so a path that does not exist costs no system call. */
export class Files {
  private readonly listings = new Map<string, Listing | undefined>();
  private readonly realFolders = new Map<string, string>();
  private readonly probes = new Map<string, Map<string, Probe>>();
  private readonly hostFolders: string[];
  private readonly files = new Map<string, SourceFile>();

  constructor(
    private readonly root: string,
    private readonly lexer: Lexer,
    private readonly mapPath = (absolute: string): string => absolute,
  ) {
    this.hostFolders = HOST_INCLUDE_FOLDERS.filter((folder) => isInside(root, folder) && folder !== root);
  }

  /** A root as wide as `/` does not make the host's headers the project's. */
  isInProject(file: string): boolean {
    return isInside(this.root, file) && !this.hostFolders.some((folder) => isInside(folder, file));
  }

  private exists(file: string): boolean {
    const listing = this.list(path.dirname(file));
    // A folder can let us through without letting us list it.
    if (!listing) return isFile(file);
    const entry = listing.entries.get(path.basename(file));
    return entry !== undefined && (entry.isFile() || (entry.isSymbolicLink() && isFile(file)));
  }

  /** The existing path that differs from this one in letter case at most. */
  private ignoringCase(file: string): string | undefined {
    const parent = path.dirname(file);
    if (parent === file) return file;
    const folder = this.list(parent)?.entries.size === 0 ? this.ignoringCase(parent) : parent;
    const listing = folder === undefined ? undefined : this.list(folder);
    if (folder === undefined || !listing) return undefined;
    listing.spellings ??= new Map(
      [...listing.entries.keys()]
        .sort()
        .reverse()
        .map((name) => [name.toLowerCase(), name]),
    );
    const wanted = path.basename(file);
    const name = listing.entries.has(wanted) ? wanted : listing.spellings.get(wanted.toLowerCase());
    return name === undefined ? undefined : path.join(folder, name);
  }

  /** One object for all the paths that lead to a file. A link from the project to elsewhere keeps its own name. */
  fileAt(found: string): SourceFile {
    const real = this.realPath(found);
    const chosen = this.isInProject(real) || !this.isInProject(found) ? real : found;
    let file = this.files.get(chosen);
    if (!file) {
      const name = fileNameOf(this.root, chosen);
      const inProject = this.isInProject(chosen);
      file = { id: this.files.size, path: chosen, name, folder: path.dirname(chosen), inProject };
      this.files.set(chosen, file);
    }
    return file;
  }

  /** What lies at a header's name in a folder. */
  probe(folder: string, written: string): Probe {
    let known = this.probes.get(folder);
    if (!known) this.probes.set(folder, (known = new Map()));
    let probe = known.get(written);
    if (!probe) {
      // The system applies `..` after links.
      const base = written.startsWith("..") ? this.realFolder(folder) : folder;
      probe = this.probeAt(path.resolve(base, isAbsolute(written) ? this.mapPath(written) : written));
      known.set(written, probe);
    }
    return probe;
  }

  /** What lies at a path that differs from the probe's in letter case at most. */
  probeIgnoringCase(probe: Probe): Probe {
    const file = this.ignoringCase(probe.path);
    return file === undefined ? probe : this.probeAt(file);
  }

  read(file: SourceFile): Contents {
    let hash = "";
    try {
      const stats = statOf(file.path);
      if (stats && !stats.isFile()) return { hash, text: new InputError("it is not a regular file") };
      if (stats && stats.size > MAX_FILE_BYTES) throw limitPassed("file size", MAX_FILE_BYTES / 2 ** 20, "MiB");
      const bytes = readFileSync(file.path);
      hash = hashBytes(bytes);
      const source = toUtf8(bytes);
      if (looksBinary(source)) throw new LimitError("it is a binary file, and the limit is source text");
      return { hash, text: this.lexer.lex(source) };
    } catch (error) {
      if (error instanceof LimitError) return { hash, text: error };
      if (!(error instanceof Error && "syscall" in error)) throw error;
      return { hash, text: new InputError(`it cannot be read: ${causeOf(error)}`) };
    }
  }

  private probeAt(file: string): Probe {
    const name = fileNameOf(this.root, file);
    const found = this.exists(file) ? this.fileAt(file) : undefined;
    return { path: file, name, inProject: this.isInProject(file), file: found };
  }

  private realPath(file: string): string {
    const folder = path.dirname(file);
    const name = path.basename(file);
    return this.list(folder)?.entries.get(name)?.isFile()
      ? path.join(this.realFolder(folder), name)
      : resolveLinks(file);
  }

  private realFolder(folder: string): string {
    let real = this.realFolders.get(folder);
    if (real === undefined) this.realFolders.set(folder, (real = resolveLinks(folder)));
    return real;
  }

  /** Empty if the folder does not exist, and undefined if it cannot be listed. */
  private list(folder: string): Listing | undefined {
    if (!this.listings.has(folder)) this.listings.set(folder, readListing(folder));
    return this.listings.get(folder);
  }
}

export function isAbsolute(header: string): boolean {
  return header.startsWith("/") || isWindowsPath(header);
}

function readListing(folder: string): Listing | undefined {
  try {
    const entries = statOf(folder)?.isDirectory() ? readdirSync(folder, { withFileTypes: true }) : [];
    return { entries: new Map(entries.map((entry) => [entry.name, entry])) };
  } catch {
    return undefined;
  }
}

function resolveLinks(file: string): string {
  try {
    return realpathSync.native(file);
  } catch {
    return file;
  }
}
