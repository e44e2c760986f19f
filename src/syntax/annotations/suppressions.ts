import type { SuppressedRange } from "../../ir/clauses.js";
import type { FileName } from "../../ir/place.js";

const END_OF_FILE = 2 ** 31 - 1;

export interface Line {
  file: FileName;
  line: number;
}

/** Suppressed ranges, with the stack of warning states that MSVC's pragmas work on. */
export class Suppressions {
  readonly ranges: SuppressedRange[] = [];
  /** The open range of each rule that is disabled now. */
  private readonly disabled = new Map<string, SuppressedRange>();
  private readonly pushed: Map<string, SuppressedRange>[] = [];

  add({ file, line }: Line, toLine: number, rules: string[], justification?: string): void {
    if (rules.length === 0) return;
    this.ranges.push({ file, fromLine: line, toLine, rules, ...(justification ? { justification } : {}) });
  }

  disable(here: Line, rules: string[], justification?: string): void {
    for (const rule of rules) {
      if (this.disabled.get(rule)?.file === here.file) continue;
      this.add(here, END_OF_FILE, [rule], justification);
      this.disabled.set(rule, this.ranges[this.ranges.length - 1]);
    }
  }

  enable(here: Line, rules: string[]): void {
    for (const rule of rules) {
      const range = this.disabled.get(rule);
      if (range?.file === here.file) range.toLine = here.line;
      this.disabled.delete(rule);
    }
  }

  push(): void {
    this.pushed.push(new Map(this.disabled));
  }

  pop(here: Line): void {
    const saved = this.pushed.pop();
    if (!saved) return;
    this.enable(
      here,
      [...this.disabled.keys()].filter((rule) => !saved.has(rule)),
    );
    for (const [rule, { justification }] of saved) this.disable(here, [rule], justification);
  }
}
