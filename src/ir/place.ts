/** A source file: relative to the scan's root with `/` separators, so that facts fit any checkout. */
export type FileName = string;

/** A line and a UTF-16 column, both from 1, in one number. The file is known from context. */
export type Position = number;

const COLUMNS = 4096;

export function position(line: number, column: number): Position {
  return line * COLUMNS + Math.min(column, COLUMNS - 1);
}

export function lineOf(at: Position): number {
  return Math.floor(at / COLUMNS);
}

export function columnOf(at: Position): number {
  return at % COLUMNS;
}

export interface Place {
  file: FileName;
  at: Position;
}

/** Locale-free order, so that results are the same on every host. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function comparePlaces(a: Place, b: Place): number {
  return compareText(a.file, b.file) || a.at - b.at;
}
