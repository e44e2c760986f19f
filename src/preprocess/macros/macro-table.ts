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

/**
 * What a run of text read from the table and wrote to it, as a range of the table's log. Reads are pairs of a name,
 * shifted left by two with how much of it mattered, and the value that it had. Writes are pairs of a name and a value.
 */
export interface Footprint {
  readsFrom: number;
  writesFrom: number;
  end: number;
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
  /** One array for all footprints: headers are replayed in much the order that they were recorded in. */
  private log = new Int32Array(1 << 16);
  private logEnd = 0;
  private recordingFrom = 0;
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

  get byteSize(): number {
    return 4 * this.logEnd;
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
    this.recordingFrom = this.logEnd;
    this.written = [];
  }

  /** `usedStrings`: the contents of some string literal made a difference. */
  stopRecording(usedStrings: boolean): Footprint {
    this.isRecording = false;
    const { log, recordingFrom: readsFrom, logEnd: writesFrom } = this;
    for (let index = readsFrom; usedStrings && index < writesFrom; index += 2) {
      if ((log[index] & 3) === SHAPE) log[index] |= EXACT;
    }
    for (const name of this.written) this.append(name, this.values[name]);
    return { readsFrom, writesFrom, end: this.logEnd };
  }

  /** Whether the recorded run would read the same now. */
  matches({ readsFrom, writesFrom }: Footprint): boolean {
    const { values, log } = this;
    for (let index = readsFrom; index < writesFrom; index += 2) {
      const key = log[index];
      const expected = log[index + 1];
      const actual = values[key >> 2];
      if (actual === expected || this.areAlike(actual, expected, key & 3)) continue;
      // What differed once is likely to differ again, so it is tested first next time.
      log[index] = log[readsFrom];
      log[index + 1] = log[readsFrom + 1];
      log[readsFrom] = key;
      log[readsFrom + 1] = expected;
      return false;
    }
    return true;
  }

  apply({ writesFrom, end }: Footprint): void {
    const { values, log } = this;
    for (let index = writesFrom; index < end; index += 2) values[log[index]] = log[index + 1];
  }

  private append(key: number, value: number): void {
    if (this.logEnd === this.log.length) this.log = copyInto(new Int32Array(2 * this.logEnd), this.log);
    this.log[this.logEnd++] = key;
    this.log[this.logEnd++] = value;
  }

  private areAlike(a: number, b: number, level: number): boolean {
    if (level === EXACT || a === 0 || b === 0) return false;
    return level === PRESENCE || this.macros.shapeOf(a) === this.macros.shapeOf(b);
  }

  private read(name: number, level: number): number {
    const value = this.values[name];
    if (this.isRecording && this.marks[name] < this.base + level) {
      this.marks[name] = this.base + level;
      this.append((name << 2) | level, value);
    }
    return value;
  }
}
