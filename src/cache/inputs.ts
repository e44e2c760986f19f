import { readFileSync } from "node:fs";
import path from "node:path";
import { fileNameOf, isFile, listFolder, statOf } from "../compdb/paths.js";
import type { FileName } from "../ir/place.js";
import { MAX_FILE_BYTES } from "../preprocess/limits.js";
import { hashBytes } from "../text/hash.js";
import { cacheKey } from "./store.js";

/** What a cached entry was made from: the names, and one digest of all that was found under them. */
export interface Inputs {
  files: FileName[];
  /** Paths that were looked for in vain. One that ends in `/` stands for everything under a missing folder. */
  probes: FileName[];
  digest: string;
}

/** Compares recorded inputs with the file system, looking at each path once. */
export class InputChecker {
  private readonly hashes = new Map<FileName, string>();
  private readonly probeStates = new Map<FileName, string>();
  private readonly shortProbes = new Map<FileName, FileName>();
  private readonly spellings = new Map<string, string[]>();
  private readonly listings = new Map<string, Map<string, string[]>>();

  constructor(private readonly root: string) {
    this.spellings.set(root, [root]);
  }

  /** Records what the preprocessor saw. */
  record(read: { file: FileName; hash: string }[], absent: FileName[]): Inputs {
    const probes = [...new Set(absent.map((name) => this.shorten(name)))];
    return {
      files: read.map(({ file }) => file),
      probes,
      digest: this.digest(
        read.map(({ hash }) => hash),
        probes,
      ),
    };
  }

  /** The inputs as they are now. */
  snapshot(files: FileName[], probes: FileName[]): Inputs {
    const hashes = files.map((file) => this.hashOf(file));
    return { files, probes, digest: this.digest(hashes, probes) };
  }

  isCurrent(inputs: Inputs): boolean {
    return this.snapshot(inputs.files, inputs.probes).digest === inputs.digest;
  }

  /** Empty for a file that the preprocessor would not read. */
  hashOf(name: FileName): string {
    return remembered(this.hashes, name, () => {
      const file = path.resolve(this.root, name);
      try {
        const stats = statOf(file);
        return stats?.isFile() && stats.size <= MAX_FILE_BYTES ? hashBytes(readFileSync(file)) : "";
      } catch {
        return "";
      }
    });
  }

  private digest(hashes: string[], probes: FileName[]): string {
    return cacheKey(hashes.join(), probes.map((probe) => this.stateOf(probe)).join());
  }

  /** Includes are found in any letter case, so a probe's outcome changes if the name appears in any. */
  private stateOf(probe: FileName): string {
    return remembered(this.probeStates, probe, () =>
      this.spellingsOf(path.resolve(this.root, probe))
        .filter((file) => (probe.endsWith("/") ? statOf(file)?.isDirectory() : isFile(file)))
        .map((file) => fileNameOf(this.root, file))
        .join("|"),
    );
  }

  private shorten(name: FileName): FileName {
    return remembered(this.shortProbes, name, () => {
      let shortest = name;
      for (let folder = path.posix.dirname(name); !/^(?:\.|\/|\w:)$/.test(folder);) {
        if (this.stateOf(`${folder}/`) !== "") break;
        shortest = `${folder}/`;
        folder = path.posix.dirname(folder);
      }
      return shortest;
    });
  }

  /** The existing paths that differ from this one in letter case at most. */
  private spellingsOf(file: string): string[] {
    return remembered(this.spellings, file, () => {
      const parent = path.dirname(file);
      if (parent === file) return [file];
      const name = path.basename(file).toLowerCase();
      const listed = this.spellingsOf(parent).flatMap((folder) => this.list(folder).get(name) ?? []);
      // A folder can let us through without letting us list it.
      return listed.length === 0 && this.list(parent).size === 0 && statOf(file) ? [file] : listed;
    });
  }

  private list(folder: string): Map<string, string[]> {
    return remembered(this.listings, folder, () => {
      const byLowerName = new Map<string, string[]>();
      const prefix = path.join(folder, path.sep);
      for (const name of statOf(folder) ? listFolder(folder) : []) {
        remembered(byLowerName, name.toLowerCase(), () => []).push(prefix + name);
      }
      return byLowerName;
    });
  }
}

function remembered<Value>(known: Map<string, Value>, key: string, compute: () => Value): Value {
  let value = known.get(key);
  if (value === undefined) known.set(key, (value = compute()));
  return value;
}
