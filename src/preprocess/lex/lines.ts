import { isAscii } from "node:buffer";
import { position } from "../../ir/place.js";
import { limitPassed, MAX_FILE_LINES } from "../limits.js";
import { BACKSLASH, NEWLINE } from "./characters.js";

/** Joins the lines that end in a backslash, and tells where a byte of the joined text was in the file. */
export class Lines {
  /** The joined text. A newline follows it, so that scanning needs few tests for the end. */
  readonly bytes: Buffer;
  readonly length: number;
  private readonly starts = [0];
  private readonly isAscii: boolean;
  private line = 0;
  private counted = 0;
  private column = 1;

  constructor(source: Uint8Array) {
    const bytes = (this.bytes = Buffer.allocUnsafe(source.length + 4));
    let length = 0;
    for (let at = 0; at < source.length; at++) {
      const byte = (bytes[length++] = source[at]);
      if (byte !== NEWLINE) continue;
      // Compilers allow blanks after the backslash.
      let last = at - 1;
      while (last >= 0 && (source[last] === 0x20 || source[last] === 0x09)) last--;
      if (last >= 0 && source[last] === BACKSLASH) length -= at + 1 - last;
      if (this.starts.push(length) > MAX_FILE_LINES) throw limitPassed("file size", MAX_FILE_LINES, "lines");
    }
    bytes.fill(NEWLINE, length, length + 4);
    this.starts.push(length + 4);
    this.length = length;
    this.isAscii = isAscii(source);
  }

  /** Offsets must be asked for in ascending order. */
  positionOf(offset: number): number {
    const { starts } = this;
    let { line } = this;
    while (starts[line + 1] <= offset) line++;
    this.line = line;
    return position(line + 1, this.isAscii ? offset - starts[line] + 1 : this.utf16Column(offset)) | 0;
  }

  private utf16Column(offset: number): number {
    if (this.counted <= this.starts[this.line]) {
      this.counted = this.starts[this.line];
      this.column = 1;
    }
    for (; this.counted < offset; this.counted++) {
      const byte = this.bytes[this.counted];
      if ((byte & 0xc0) !== 0x80) this.column += byte >= 0xf0 ? 2 : 1;
    }
    return this.column;
  }
}
