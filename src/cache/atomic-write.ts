import { renameSync, rmSync, writeFileSync } from "node:fs";

export const TEMPORARY_SUFFIX = /\.[0-9a-z]+\.tmp$/;

export function temporaryNameFor(file: string): string {
  return `${file}.${process.pid.toString(36)}${Math.random().toString(36).slice(2)}.tmp`;
}

/** A reader sees the old file or the new one, whole, even if this process is killed or the disk fills. */
export function writeAtomically(file: string, data: string | Uint8Array, mode?: number): void {
  const temporary = temporaryNameFor(file);
  try {
    writeFileSync(temporary, data, { flag: "wx", mode });
    renameSync(temporary, file);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}
