import { createHash } from "node:crypto";
import { existsSync, mkdirSync, promises, readFileSync, utimesSync } from "node:fs";
import path from "node:path";
import { causeOf, listFolder, statOf } from "../compdb/paths.js";
import { TEMPORARY_SUFFIX, writeAtomically } from "./atomic-write.js";

const KINDS = ["units", "headers", "summaries", "results"] as const;
export type EntryKind = (typeof KINDS)[number];

const LAYOUT = "v1";
const CHECKSUM_BYTES = 20;
const KEY_LENGTH = 40;
const ENTRY_NAME = new RegExp(`^[0-9a-f]{${KEY_LENGTH}}$`);
const CONCURRENT_REMOVALS = 16;
const ABANDONED_AFTER_MS = 60 * 60 * 1000;

/** A name for an entry. Every part must be plain data. */
export function cacheKey(...parts: unknown[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, KEY_LENGTH);
}

/** Checksummed files in a folder. No operation throws: a cache that fails only makes a scan slower. */
export class CacheStore {
  /** Why the first failed write failed. */
  writeFailure: string | undefined;
  private readonly prepared = new Set<EntryKind>();

  constructor(readonly folder: string) {}

  read(kind: EntryKind, key: string): Buffer | undefined {
    const file = this.fileOf(kind, key);
    // A miss is common, and far cheaper to learn of this way than by an exception.
    if (!statOf(file)?.isFile()) return undefined;
    let bytes;
    try {
      bytes = readFileSync(file);
    } catch {
      return undefined;
    }
    const payload = bytes.subarray(CHECKSUM_BYTES);
    if (!checksum(kind, key, payload).equals(bytes.subarray(0, CHECKSUM_BYTES))) return undefined;
    markUsed(file);
    return payload;
  }

  write(kind: EntryKind, key: string, payload: Uint8Array): void {
    try {
      this.prepare(kind);
      writeAtomically(this.fileOf(kind, key), Buffer.concat([checksum(kind, key, payload), payload]));
    } catch (error) {
      this.writeFailure ??= causeOf(error);
    }
  }

  /** Removes the least recently used entries until the rest fit, and what killed scans left half written. */
  async prune(maxBytes: number): Promise<void> {
    const unwanted: string[] = [];
    const entries: { file: string; size: number; used: number }[] = [];
    for (const kind of KINDS) {
      const folder = this.fileOf(kind, "");
      for (const name of listFolder(folder)) {
        const file = path.join(folder, name);
        const stats = ENTRY_NAME.test(name.replace(TEMPORARY_SUFFIX, "")) ? statOf(file) : undefined;
        if (!stats) continue;
        if (ENTRY_NAME.test(name)) entries.push({ file, size: stats.size, used: stats.mtimeMs });
        else if (Date.now() - stats.mtimeMs > ABANDONED_AFTER_MS) unwanted.push(file);
      }
    }
    let total = 0;
    for (const { file, size } of entries.sort((a, b) => b.used - a.used)) {
      total += size;
      if (total > maxBytes) unwanted.push(file);
    }
    if (unwanted.length > 0) await removeAll(unwanted);
  }

  private fileOf(kind: EntryKind, key: string): string {
    return path.join(this.folder, LAYOUT, kind, key);
  }

  private prepare(kind: EntryKind): void {
    if (this.prepared.has(kind)) return;
    mkdirSync(this.fileOf(kind, ""), { recursive: true });
    // In a folder that holds the user's files too, only our part of it is hidden from git.
    const isOurs = listFolder(this.folder).every((name) => name === LAYOUT || name.startsWith(".gitignore."));
    for (const folder of [path.join(this.folder, LAYOUT), ...(isOurs ? [this.folder] : [])]) {
      const ignoreFile = path.join(folder, ".gitignore");
      if (!existsSync(ignoreFile)) writeAtomically(ignoreFile, "*\n");
    }
    this.prepared.add(kind);
  }
}

/** The name is part of the sum, so a sound entry under another entry's name is a miss too. */
function checksum(kind: EntryKind, key: string, payload: Uint8Array): Buffer {
  return createHash("sha1").update(`lockscope/${kind}/${key}`).update(payload).digest();
}

function markUsed(file: string): void {
  try {
    const now = new Date();
    utimesSync(file, now, now);
  } catch {
    // A read-only cache is still good to read.
  }
}

async function removeAll(files: string[]): Promise<void> {
  const { default: pLimit } = await import("p-limit");
  // What cannot be removed is left to the next scan.
  await pLimit(CONCURRENT_REMOVALS).map(files, (file) => promises.rm(file).catch(() => undefined));
}
