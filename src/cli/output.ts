import { accessSync, constants, mkdirSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { temporaryNameFor, writeAtomically } from "../cache/atomic-write.js";
import { causeOf, statOf } from "../compdb/paths.js";
import { InputError } from "../ir/notice.js";

export const STANDARD_OUTPUT = "-";

/** Checks now that a file can be written, and gives the function that later replaces it in one step. */
export function openOutput(name: string): (text: string) => void {
  if (name === STANDARD_OUTPUT) return (text) => void process.stdout.write(text);
  const attempt = <Result>(action: () => Result): Result => {
    try {
      return action();
    } catch (error) {
      throw new InputError(`${name}: cannot be written: ${causeOf(error)}`);
    }
  };
  const write = attempt(() => writerFor(name));
  return (text) => attempt(() => write(text));
}

function writerFor(name: string): (text: string) => void {
  const existing = statOf(name);
  if (name === "" || existing?.isDirectory() || name.endsWith("/")) throw new Error("it is a folder");
  if (existing) accessSync(name, constants.W_OK);
  // A device or a pipe, such as /dev/null, must be written to and not replaced.
  if (existing && !existing.isFile()) return (text) => writeFileSync(name, text);

  const file = existing ? realpathSync.native(name) : path.resolve(name);
  if (!statOf(path.dirname(file))) mkdirSync(path.dirname(file), { recursive: true });
  const trial = temporaryNameFor(file);
  writeFileSync(trial, "", { flag: "wx" });
  rmSync(trial);
  return (text) => writeAtomically(file, text, existing?.mode);
}
