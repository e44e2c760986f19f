import type { Clause } from "../../ir/clauses.js";
import { LimitError } from "../../ir/notice.js";
import type { FileName, Position } from "../../ir/place.js";
import type { Tokens } from "../../ir/tokens.js";
import type { LiftedClauses, OpenMpPragma, Placement } from "./lifted.js";
import { MAX_ANNOTATION_DEPTH } from "./limits.js";
import { closes, isIdentifier, opens, type Site, type Span } from "./site.js";
import { Suppressions } from "./suppressions.js";

/** Lifts what stands at `index`, and gives the index to go on from, or nothing if it is no annotation after all. */
export type Reader = (output: Output, index: number) => number | undefined;

const FUNCTION_SUFFIXES = new Set(["const", "noexcept", "throw", "override", "final", "mutable", "constexpr", "try"]);
/** A `;` ends the parameters of an old-style definition. */
const BEFORE_BODIES = new Set([")", ";", ...FUNCTION_SUFFIXES]);

/** The tokens that remain, and what was lifted from among them. Tokens are copied only once something is. */
export class Output {
  readonly suppressions = new Suppressions();
  readonly openmp: OpenMpPragma[] = [];
  readonly text: string[] = [];
  private readonly at: Position[] = [];
  private readonly files: Tokens["files"] = [];
  private readonly lifted: { before: number; alone: boolean; clauses: Clause[] }[] = [];
  /** Input tokens before this index are copied or dropped. */
  private consumed = 0;
  private depth = 0;
  private nextFile = 0;
  private readonly openBrackets: number[] = [];
  private bracketsRead = 0;
  private lastClosed = -1;

  constructor(
    readonly input: Tokens,
    private readonly scan: (output: Output, from: number, to: number) => void,
  ) {}

  /** Lifts the annotations in an annotation's argument that stays. */
  liftWithin({ from, to }: Span): void {
    if (++this.depth > MAX_ANNOTATION_DEPTH) {
      throw new LimitError(`the annotation nesting limit of ${MAX_ANNOTATION_DEPTH} levels was passed`);
    }
    this.scan(this, from, to);
    this.depth--;
  }

  /** Copies the input up to `index`, so that `text` ends with what stands before it. */
  keepUntil(index: number): void {
    const { text, at, files } = this.input;
    for (; this.consumed < index; this.consumed++) {
      while (this.nextFile < files.length && files[this.nextFile].from <= this.consumed) {
        this.enterFile(files[this.nextFile++].file);
      }
      this.text.push(text[this.consumed]);
      this.at.push(at[this.consumed]);
    }
  }

  /** Leaves out the input from `from` up to `to`, and returns `to`. */
  drop(from: number, to: number): number {
    this.keepUntil(from);
    this.consumed = to;
    return to;
  }

  insert(tokens: string, at: Position): void {
    for (const token of tokens.split(" ")) {
      this.text.push(token);
      this.at.push(at);
    }
  }

  /** Records clauses of the declaration that is being written. */
  attach(clauses: Clause[], before = this.text.length): void {
    this.record(before, false, clauses);
  }

  /** Records clauses that stand by themselves. */
  stand(clauses: Clause[]): void {
    this.record(this.text.length, true, clauses);
  }

  /** Lifts an annotation that is written as a statement or a declaration, and its `;`. */
  liftStatement(site: Site, clauses: Clause[]): number {
    const terminated = this.input.text[site.end] === ";";
    const end = this.drop(site.start, site.end + Number(terminated));
    // As the body of an `if` or a loop, or after a label, it must leave a statement behind.
    const braced = terminated && !this.atItemStart();
    if (braced) this.insert("{", site.at);
    this.stand(clauses);
    if (braced) this.insert("}", site.at);
    return end;
  }

  get previous(): string | undefined {
    return this.text.at(-1);
  }

  /** Whether a declaration or a block's item has just ended, or none has begun. */
  atItemStart(): boolean {
    const { previous } = this;
    return previous === undefined || previous === ";" || previous === "{" || previous === "}";
  }

  /** The indexes in `text` of the brackets that are still open, outermost first. */
  enclosing(): readonly number[] {
    for (; this.bracketsRead < this.text.length; this.bracketsRead++) {
      const token = this.text[this.bracketsRead];
      if (opens(token)) this.openBrackets.push(this.bracketsRead);
      else if (closes(token)) this.lastClosed = this.openBrackets.pop() ?? -1;
    }
    return this.openBrackets;
  }

  /** Where the function body opens that the output ends in, if it ends in one. */
  functionStart(): Position | undefined {
    const { text } = this;
    const body = this.enclosing().find((open) => text[open] === "{" && BEFORE_BODIES.has(text[open - 1]));
    return body === undefined ? undefined : this.at[body];
  }

  /** Whether the body of an `if`, an `else` or a loop comes next. */
  atUnbracedBody(): boolean {
    if (this.previous !== ")") return this.previous === "else" || this.previous === "do";
    this.enclosing();
    return ["if", "while", "for", "switch"].includes(this.text[this.lastClosed - 1]);
  }

  fileAt(index: number): FileName {
    const { files } = this.input;
    let entry = Math.max(this.nextFile - 1, 0);
    while (entry + 1 < files.length && files[entry + 1].from <= index) entry++;
    return files[entry].file;
  }

  finishTokens(): Tokens {
    if (this.consumed === 0) return this.input;
    this.keepUntil(this.input.text.length);
    return { text: this.text, at: this.at, files: this.files.length > 0 ? this.files : this.input.files.slice(0, 1) };
  }

  /** Call after `finishTokens`: a placement depends on the token that follows. */
  finishAnnotations(): LiftedClauses[] {
    return this.lifted
      .sort((a, b) => a.before - b.before)
      .map(({ before, alone, clauses }) => ({ before, placement: alone ? "alone" : this.side(before), clauses }));
  }

  private record(before: number, alone: boolean, clauses: Clause[]): void {
    if (clauses.length === 0) return;
    const last = this.lifted.at(-1);
    if (last?.before === before && last.alone === alone) last.clauses.push(...clauses);
    else this.lifted.push({ before, alone, clauses });
  }

  /** Every dialect is met on both sides of a declarator, so the neighbours decide. */
  private side(before: number): Placement {
    const previous = this.text[before - 1];
    const next = this.text[before];
    if (FUNCTION_SUFFIXES.has(next) && (previous === ")" || FUNCTION_SUFFIXES.has(previous))) return "trailing";
    const startsAttribute = next === "[" && this.text[before + 1] === "[";
    return isIdentifier(next) || next === "~" || next === "::" || startsAttribute ? "leading" : "trailing";
  }

  private enterFile(file: FileName): void {
    if (this.files.at(-1)?.from === this.text.length) this.files.pop();
    if (this.files.at(-1)?.file !== file) this.files.push({ from: this.files.length > 0 ? this.text.length : 0, file });
  }
}
