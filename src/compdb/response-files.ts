import { readFileSync } from "node:fs";
import { decodeText } from "../text/decode.js";
import { causeOf, isFile } from "./paths.js";
import type { Problem } from "./sources.js";
import { splitCommand, type Quoting } from "./split-command.js";

const MAX_FILES_PER_COMMAND = 256;

/** Replaces `@file` arguments by the files' contents. Each file is read once. */
export class ResponseFiles {
  /** The files that could not be used, and why. */
  private readonly refused = new Map<string, string>();
  private readonly contents = new Map<string, string[]>();

  expand(words: string[], quoting: Quoting, resolve: (written: string) => string): string[] {
    if (!words.some(namesResponseFile)) return words;
    let opened = 0;
    const expandWithin = (some: string[], open: string[]): string[] =>
      some.flatMap((word) => {
        if (!namesResponseFile(word)) return word;
        const file = resolve(word.slice(1));
        if (open.includes(file)) return this.refuse(file, "it includes itself");
        if (++opened > MAX_FILES_PER_COMMAND) {
          return this.refuse(file, `the command passes the limit of ${MAX_FILES_PER_COMMAND} response files`);
        }
        return expandWithin(this.read(file, quoting), [...open, file]);
      });
    return expandWithin(words, []);
  }

  problems(): Problem[] {
    return [...this.refused].map(([file, cause]) => ({
      kind: "input",
      file,
      message: `The flags in this response file are left out: ${cause}.`,
    }));
  }

  private read(file: string, quoting: Quoting): string[] {
    const key = `${quoting}:${file}`;
    let words = this.contents.get(key);
    if (!words) {
      try {
        if (!isFile(file)) throw new Error("no such file");
        words = splitCommand(decodeText(readFileSync(file)), quoting);
      } catch (error) {
        words = this.refuse(file, causeOf(error));
      }
      this.contents.set(key, words);
    }
    return words;
  }

  private refuse(file: string, cause: string): string[] {
    this.refused.set(file, cause);
    return [];
  }
}

/** `@rpath/...` and its like are linker paths on macOS. */
function namesResponseFile(word: string): boolean {
  return word[0] === "@" && word.length > 1 && !/^@(?:rpath|loader_path|executable_path)\b/.test(word);
}
