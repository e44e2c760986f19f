import { copyInto, type Symbols } from "../lex/symbols.js";
import type { Macros } from "./macro.js";

// How much of a definition a run of text relied on.
/** Only whether there is one. */
const PRESENCE = 1;
/** All but the contents of its string literals. */
const SHAPE = 2;
const EXACT = 3;
const WRITTEN = 4;
const LEVELS = 8;

/** What a run of text read from the table and wrote to it. */
export interface Footprint {
  /** Pairs: a name shifted left by two with how much of it mattered, and the value that it had. */
  reads: Int32Array;
  /** Pairs: a name and its new value. */
  writes: Int32Array;
}

/**
 * The macro id that each name has now, or 0. Other state that a header can depend on, such as `__COUNTER__`,
 * lives here too, in slots under names that no source can spell, so that one mechanism tracks it all.
 */
export class MacroTable {
  values: Int32Array;
  /** The recording's base plus the highest level at which it met the name. */
  private marks: Int32Array;
  private base = 0;
  private isRecording = false;
  private reads: number[] = [];
  private written: number[] = [];

  constructor(
    symbols: Symbols,
    private readonly macros: Macros,
  ) {
    this.values = new Int32Array(symbols.kinds.length);
    this.marks = new Int32Array(symbols.kinds.length);
    symbols.onGrow = (capacity) => {
      this.values = copyInto(new Int32Array(capacity), this.values);
      this.marks = copyInto(new Int32Array(capacity), this.marks);
    };
  }

  clear(): void {
    this.values.fill(0);
    this.isRecording = false;
  }

  get(name: number): number {
    return this.read(name, SHAPE);
  }

  has(name: number): boolean {
    return this.read(name, PRESENCE) !== 0;
  }

  getExact(name: number): number {
    return this.read(name, EXACT);
  }

  set(name: number, value: number): void {
    this.values[name] = value;
    if (!this.isRecording || this.marks[name] === this.base + WRITTEN) return;
    this.marks[name] = this.base + WRITTEN;
    this.written.push(name);
  }

  startRecording(): void {
    this.base += LEVELS;
    this.isRecording = true;
    this.reads = [];
    this.written = [];
  }

  /** `usedStrings`: the contents of some string literal made a difference. */
  stopRecording(usedStrings: boolean): Footprint {
    this.isRecording = false;
    const reads = new Int32Array(this.reads.length + 2 * this.written.length);
    reads.set(this.reads);
    let end = this.reads.length;
    for (let index = 0; usedStrings && index < end; index += 2) if ((reads[index] & 3) === SHAPE) reads[index] |= EXACT;
    for (const name of this.written) {
      reads[end++] = name;
      reads[end++] = this.values[name];
    }
    return { reads: reads.subarray(0, this.reads.length), writes: reads.subarray(this.reads.length) };
  }

  /** Whether the recorded run would read the same now. */
  matches(reads: Int32Array): boolean {
    const { values } = this;
    for (let index = 0; index < reads.length; index += 2) {
      const key = reads[index];
      const expected = reads[index + 1];
      const actual = values[key >> 2];
      if (actual === expected || this.areAlike(actual, expected, key & 3)) continue;
      // What differed once is likely to differ again, so it is tested first next time.
      reads[index] = reads[0];
      reads[index + 1] = reads[1];
      reads[0] = key;
      reads[1] = expected;
      return false;
    }
    return true;
  }

  apply(writes: Int32Array): void {
    const { values } = this;
    for (let index = 0; index < writes.length; index += 2) values[writes[index]] = writes[index + 1];
  }

  private areAlike(a: number, b: number, level: number): boolean {
    if (level === EXACT || a === 0 || b === 0) return false;
    return level === PRESENCE || this.macros.shapeOf(a) === this.macros.shapeOf(b);
  }

  private read(name: number, level: number): number {
    const value = this.values[name];
    if (this.isRecording && this.marks[name] < this.base + level) {
      this.marks[name] = this.base + level;
      this.reads.push((name << 2) | level, value);
    }
    return value;
  }
}
