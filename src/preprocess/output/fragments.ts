import type { FileName } from "../../ir/place.js";
import type { Fragment, Tokens } from "../../ir/tokens.js";
import type { Language } from "../../ir/unit.js";
import { hashBytes } from "../../text/hash.js";
import type { Symbols } from "../lex/symbols.js";
import { ASSIGN, COMMA } from "../lex/vocabulary.js";
import type { Chunk } from "./chunk.js";

/** The state at the start of a file. */
export interface FileStart {
  firstChunk: number;
  depth: number;
  standsAlone: boolean;
}

/** Deals the chunks of one unit out to fragments. */
export class FragmentCollector {
  readonly fragments: Fragment[] = [];
  private readonly keys = new Set<string>();
  /** Those of the files being read, outermost first. */
  private readonly chunks: Chunk[] = [];
  /** The open brackets: true for an `extern "C"` block. */
  private readonly brackets: boolean[] = [];
  private otherBrackets = 0;

  constructor(
    private readonly symbols: Symbols,
    private readonly language: Language,
  ) {}

  add(chunk: Chunk): void {
    this.chunks.push(chunk);
    for (let count = 0; count < chunk.closes; count++) if (this.brackets.pop() === false) this.otherBrackets--;
    for (const isLinkage of chunk.opens) {
      this.brackets.push(isLinkage);
      if (!isLinkage) this.otherBrackets++;
    }
  }

  startFile(): FileStart {
    const { chunks } = this;
    const before = chunks.length > 0 ? chunks[chunks.length - 1].symbols : undefined;
    const last = before ? before[before.length - 1] : 0;
    const standsAlone = this.otherBrackets === 0 && last !== ASSIGN && last !== COMMA;
    return { firstChunk: chunks.length, depth: this.brackets.length, standsAlone };
  }

  /** A header that opens or closes a bracket for its includer stays part of the includer's fragment. */
  endHeader(file: FileName, { firstChunk, depth, standsAlone }: FileStart): void {
    if (!standsAlone || this.chunks.length === firstChunk || this.brackets.length !== depth) return;
    const fragment = this.fragmentOf(file, this.chunks.splice(firstChunk));
    if (this.keys.has(fragment.key)) return;
    this.keys.add(fragment.key);
    this.fragments.push(fragment);
  }

  endUnit(file: FileName): void {
    this.fragments.push(this.fragmentOf(file, this.chunks));
  }

  private fragmentOf(file: FileName, chunks: Chunk[]): Fragment {
    const { language, symbols } = this;
    const last = chunks.at(-1);
    const known = last?.ending;
    if (known?.fragment.language === language && known.fragment.file === file && areSame(known.chunks, chunks)) {
      return known.fragment;
    }
    const key = hashBytes([language, file, ...chunks.flatMap((chunk) => [chunk.file, chunk.hash])].join("\0"));
    const fragment = { key, file, language, tokens: () => tokensOf(symbols, file, chunks) };
    if (last) last.ending = { chunks, fragment };
    return fragment;
  }
}

function areSame(a: Chunk[], b: Chunk[]): boolean {
  return a.length === b.length && a.every((chunk, index) => chunk === b[index]);
}

function tokensOf(symbols: Symbols, file: FileName, chunks: Chunk[]): Tokens {
  const count = chunks.reduce((sum, chunk) => sum + chunk.symbols.length, 0);
  const text = new Array<string>(count);
  const at = new Array<number>(count);
  const files: Tokens["files"] = [{ from: 0, file: chunks.at(0)?.file ?? file }];
  let end = 0;
  for (const chunk of chunks) {
    if (chunk.file !== files[files.length - 1].file) files.push({ from: end, file: chunk.file });
    for (let index = 0; index < chunk.symbols.length; index++, end++) {
      text[end] = symbols.text(chunk.symbols[index]);
      at[end] = chunk.at[index] >>> 0;
    }
  }
  return { text, at, files };
}
