import { isAscii } from "node:buffer";
import { position } from "../../ir/place.js";
import { limitPassed, MAX_FILE_LINES } from "../limits.js";
import { BACKSLASH, NEWLINE } from "./characters.js";

/** Scanning looks this far past a token's start without testing for the end. */
const PADDING = 4;

/** Joins the lines that end in a backslash, and tells where a byte of the joined text was in the file. */
export class Lines {
  /** The joined text, followed by newlines. */
  readonly bytes: Buffer;
  readonly length: number;
  private readonly starts: number[] = [0];

  constructor(private readonly source: Buffer) {
    this.bytes = Buffer.allocUnsafe(source.length + PADDING);
    this.bytes.set(source);
    this.length = source.length - join(source.toString("latin1"), this.bytes, this.starts);
    if (this.starts.length > MAX_FILE_LINES) throw limitPassed("file size", MAX_FILE_LINES, "lines");
    this.bytes.fill(NEWLINE, this.length);
    this.starts.push(this.length + PADDING);
  }

  /** Replaces ascending offsets with their positions. */
  locate(offsets: Int32Array): void {
    if (isAscii(this.source)) locateBytes(offsets, this.starts);
    else locateCharacters(offsets, this.starts, this.bytes);
  }
}

/** Takes the splices out of `bytes`, notes where each line then starts, and returns how many bytes went. */
function join(text: string, bytes: Uint8Array, starts: number[]): number {
  let removed = 0;
  for (let from = 0; from <= text.length && starts.length <= MAX_FILE_LINES;) {
    const newline = text.indexOf("\n", from);
    const end = newline < 0 ? text.length : newline;
    // Compilers allow blanks after the backslash.
    let last = end;
    do last--;
    while (last >= from && (bytes[last] === 0x20 || bytes[last] === 0x09));
    const kept = last >= from && bytes[last] === BACKSLASH && newline >= 0 ? last : end + 1;
    if (removed > 0) bytes.copyWithin(from - removed, from, kept);
    removed += end + 1 - kept;
    from = end + 1;
    starts.push(from - removed);
  }
  return removed;
}

function locateBytes(offsets: Int32Array, starts: number[]): void {
  for (let index = 0, line = 0; index < offsets.length; index++) {
    const offset = offsets[index];
    while (starts[line + 1] <= offset) line++;
    offsets[index] = position(line + 1, offset - starts[line] + 1);
  }
}

/** Columns count UTF-16 units. */
function locateCharacters(offsets: Int32Array, starts: number[], bytes: Uint8Array): void {
  for (let index = 0, line = 0, counted = 0, column = 1; index < offsets.length; index++) {
    const offset = offsets[index];
    while (starts[line + 1] <= offset) {
      counted = starts[++line];
      column = 1;
    }
    for (; counted < offset; counted++)
      column += Number((bytes[counted] & 0xc0) !== 0x80) + Number(bytes[counted] >= 0xf0);
    offsets[index] = position(line + 1, column);
  }
}
