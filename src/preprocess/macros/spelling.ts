import { APOSTROPHE, BACKSLASH, NEWLINE, QUOTE } from "../lex/characters.js";
import { endOfToken } from "../lex/scan-token.js";
import { CHARACTER, STRING, type Symbols } from "../lex/symbols.js";
import { LINE_COMMENT, SPACED } from "../lex/vocabulary.js";
import { limitPassed, MAX_EXPANSION_TOKENS } from "../limits.js";

/** Makes new tokens out of others, for `#` and `##`. */
export class Speller {
  private scratch = Buffer.alloc(4096);

  constructor(private readonly symbols: Symbols) {}

  /** -1 if the two do not form one token. */
  paste(left: number, right: number): number {
    const { symbols } = this;
    const bytes = this.room(symbols.lengthOf(left) + symbols.lengthOf(right));
    const end = symbols.copyTo(right, bytes, symbols.copyTo(left, bytes, 0));
    bytes[end] = NEWLINE;
    if (end === 2 && bytes[0] === 0x2f && bytes[1] === 0x2f) return LINE_COMMENT;
    return endOfToken(bytes, 0, end) === end ? symbols.internBytes(bytes, 0, end) : -1;
  }

  stringize(tokens: Int32Array, from: number, to: number, asCharacter: boolean): number {
    const { symbols } = this;
    let size = 0;
    for (let index = from; index < to; index++) size += 2 * symbols.lengthOf(tokens[index] >> 2) + 1;
    const bytes = this.room(size);
    let end = 1;
    for (let index = from; index < to; index++) {
      const symbol = tokens[index] >> 2;
      if (index > from && tokens[index] & SPACED) bytes[end++] = 0x20;
      const start = end;
      end = symbols.copyTo(symbol, bytes, start);
      if (symbols.kinds[symbol] === STRING || symbols.kinds[symbol] === CHARACTER) end = escape(bytes, start, end);
    }
    bytes[0] = bytes[end++] = asCharacter ? APOSTROPHE : QUOTE;
    return symbols.internBytes(bytes, 0, end);
  }

  private room(size: number): Buffer {
    if (size > MAX_EXPANSION_TOKENS) throw limitPassed("macro expansion", MAX_EXPANSION_TOKENS, "bytes in one token");
    if (size + 4 > this.scratch.length) this.scratch = Buffer.alloc(2 * size + 4);
    return this.scratch;
  }
}

/** Puts a backslash before each quote and backslash, in place. Returns the new end. */
function escape(bytes: Buffer, from: number, to: number): number {
  let end = to;
  for (let at = from; at < to; at++) if (bytes[at] === QUOTE || bytes[at] === BACKSLASH) end++;
  for (let at = to - 1, target = end; at >= from; at--) {
    const byte = (bytes[--target] = bytes[at]);
    if (byte === QUOTE || byte === BACKSLASH) bytes[--target] = BACKSLASH;
  }
  return end;
}

/** Tokens as they were written, with single spaces. */
export function spell(symbols: Symbols, tokens: Iterable<number>): string {
  let text = "";
  for (const token of tokens) text += (text !== "" && token & SPACED ? " " : "") + symbols.text(token >> 2);
  return text;
}
