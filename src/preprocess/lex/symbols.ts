import { APOSTROPHE, DOT, isDigit, QUOTE, WORD_BYTES } from "./characters.js";
import { FIXED_SYMBOLS } from "./vocabulary.js";

export const OTHER = 0;
export const IDENTIFIER = 1;
export const NUMBER = 2;
export const STRING = 3;
export const CHARACTER = 4;

const FIRST_CAPACITY = 1 << 15;

/** Numbers each distinct spelling. Spellings stay as UTF-8 in one pool; few are ever needed as strings. */
export class Symbols {
  count = 0;
  kinds = new Uint8Array(FIRST_CAPACITY);
  /** Two independent hashes of each spelling. Unlike the numbers, they are the same in every table. */
  hashes = new Int32Array(2 * FIRST_CAPACITY);
  /** Lets tables indexed by symbol keep up. */
  onGrow: (capacity: number) => void = () => undefined;
  private starts = new Int32Array(FIRST_CAPACITY + 1);
  private pool = Buffer.allocUnsafeSlow(16 * FIRST_CAPACITY);
  /** Open addressing, at most half full; holds symbol + 1. */
  private buckets = new Int32Array(2 * FIRST_CAPACITY);
  private readonly scratch = Buffer.alloc(256);
  private readonly texts: (string | undefined)[] = [];

  constructor() {
    for (const text of FIXED_SYMBOLS) this.intern(text);
  }

  get byteSize(): number {
    return this.pool.length + 64 * this.count;
  }

  intern(text: string): number {
    const bytes = 3 * text.length <= this.scratch.length ? this.scratch : Buffer.alloc(3 * text.length);
    return this.internBytes(bytes, 0, bytes.write(text));
  }

  internBytes(bytes: Uint8Array, from: number, to: number): number {
    let hash = 0x811c9dc5 | 0;
    for (let at = from; at < to; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    const { buckets, hashes, starts, pool } = this;
    const mask = buckets.length - 1;
    for (let bucket = (hash ^ (hash >>> 15)) & mask; ; bucket = (bucket + 1) & mask) {
      const symbol = buckets[bucket] - 1;
      if (symbol < 0) return this.add(bytes, from, to, hash, bucket);
      if (hashes[2 * symbol] !== hash) continue;
      let stored = starts[symbol];
      if (starts[symbol + 1] - stored !== to - from) continue;
      let at = from;
      while (at < to && bytes[at] === pool[stored++]) at++;
      if (at === to) return symbol;
    }
  }

  text(symbol: number): string {
    return (this.texts[symbol] ??= this.pool.toString("utf8", this.starts[symbol], this.starts[symbol + 1]));
  }

  lengthOf(symbol: number): number {
    return this.starts[symbol + 1] - this.starts[symbol];
  }

  /** Returns the offset after the copy. */
  copyTo(symbol: number, target: Uint8Array, offset: number): number {
    const { pool } = this;
    for (let at = this.starts[symbol], end = this.starts[symbol + 1]; at < end; at++) target[offset++] = pool[at];
    return offset;
  }

  private add(bytes: Uint8Array, from: number, to: number, hash: number, bucket: number): number {
    const symbol = this.count++;
    let end = this.starts[symbol];
    if (end + to - from > this.pool.length) {
      const larger = Buffer.allocUnsafeSlow(2 * (end + to - from));
      this.pool.copy(larger, 0, 0, end);
      this.pool = larger;
    }
    const { pool } = this;
    let second = to - from;
    for (let at = from; at < to; at++) {
      pool[end++] = bytes[at];
      second = Math.imul(second + bytes[at], 0x9e3779b1);
      second ^= second >>> 15;
    }
    this.starts[symbol + 1] = end;
    this.hashes[2 * symbol] = hash;
    this.hashes[2 * symbol + 1] = second;
    this.kinds[symbol] = kindOf(bytes, from, to);
    this.texts.push(undefined);
    this.buckets[bucket] = symbol + 1;
    if (this.count === this.kinds.length) this.grow(2 * this.count);
    return symbol;
  }

  private grow(capacity: number): void {
    this.kinds = copyInto(new Uint8Array(capacity), this.kinds);
    this.hashes = copyInto(new Int32Array(2 * capacity), this.hashes);
    this.starts = copyInto(new Int32Array(capacity + 1), this.starts);
    const buckets = (this.buckets = new Int32Array(2 * capacity));
    const mask = buckets.length - 1;
    for (let symbol = 0; symbol < this.count; symbol++) {
      const hash = this.hashes[2 * symbol];
      let bucket = (hash ^ (hash >>> 15)) & mask;
      while (buckets[bucket] !== 0) bucket = (bucket + 1) & mask;
      buckets[bucket] = symbol + 1;
    }
    this.onGrow(capacity);
  }
}

export function copyInto<Target extends Uint8Array | Int32Array>(target: Target, source: ArrayLike<number>): Target {
  target.set(source);
  return target;
}

function kindOf(bytes: Uint8Array, from: number, to: number): number {
  const first = bytes[from];
  if (isDigit(first) || (first === DOT && to - from > 1 && isDigit(bytes[from + 1]))) return NUMBER;
  if (to - from > 1 && bytes[to - 1] === QUOTE) return STRING;
  if (to - from > 1 && bytes[to - 1] === APOSTROPHE) return CHARACTER;
  return WORD_BYTES[first] ? IDENTIFIER : OTHER;
}
