import type { Clause } from "../../ir/clauses.js";
import type { Notice } from "../../ir/notice.js";
import { LimitError } from "../../ir/notice.js";
import type { Language } from "../../ir/unit.js";
import { MAX_BRANCHES, MAX_NESTING, MAX_TREE_DEPTH } from "../limits.js";
import type { Code } from "../tokens/codes.js";
import type { Stream } from "../tokens/stream.js";
import type { PendingClauses } from "./placement.js";

/** Thrown at a token that fits no reading. It is no `Error`, as a broken file throws many and stacks are slow. */
export class Unreadable {
  constructor(readonly token: number) {}
}

export type Failure = Unreadable | LimitError;

/** What is known of the function whose body is being read. */
export interface OpenFunction {
  branches: number;
  /** Annotations in the body that describe the whole function. */
  clauses: Clause[];
}

/** The state that the readers of one fragment share. */
export class Reader {
  readonly isCpp: boolean;
  readonly notices: Notice[] = [];
  /** Where the reader that just returned stopped, for those that find their own end. */
  next = 0;
  function: OpenFunction | undefined;
  /** Names that this fragment has declared or used as types. Headers are other fragments, so this is partial. */
  readonly typeNames = new Set<string>();
  private readonly globalValues = new Set<string>();
  private localValues = new Set<string>();
  private nesting = 0;
  private depth = 0;

  constructor(
    readonly stream: Stream,
    readonly language: Language,
    readonly clauses: PendingClauses,
  ) {
    this.isCpp = language === "c++";
  }

  /** Checks the token at `i`, and returns `i`. */
  expect(code: Code, i: number): number {
    if (this.stream.code(i) !== code) throw new Unreadable(i);
    return i;
  }

  declareValue(name: string): void {
    (this.function ? this.localValues : this.globalValues).add(name);
  }

  isLocal(name: string): boolean {
    return this.localValues.has(name);
  }

  isValue(name: string): boolean {
    return this.localValues.has(name) || (this.globalValues.has(name) && !this.typeNames.has(name));
  }

  /** Starts a function's or lambda's body, and returns the one around it for `closeFunction`. */
  openFunction(): OpenFunction | undefined {
    const outer = this.function;
    this.function = { branches: 0, clauses: [] };
    return outer;
  }

  closeFunction(outer: OpenFunction | undefined): void {
    this.function = outer;
    if (!outer) this.localValues = new Set();
  }

  countBranch(): void {
    if (this.function && ++this.function.branches > MAX_BRANCHES) {
      throw new LimitError(`it passes the limit of ${MAX_BRANCHES} branches`);
    }
  }

  /** Goes one bracket or statement deeper, into a tree of this height. */
  enter(height = 1): void {
    if (++this.nesting > MAX_NESTING) throw new LimitError(`it passes the nesting limit of ${MAX_NESTING}`);
    this.deepen(height);
  }

  leave(height = 1): void {
    this.nesting--;
    this.depth -= height;
  }

  /** Accounts for a chain, which deepens the tree but not the brackets. */
  deepen(levels: number): void {
    this.depth += levels;
    if (this.depth > MAX_TREE_DEPTH) {
      throw new LimitError(`a chain of operators or of else-if passes the nesting limit of ${MAX_TREE_DEPTH} levels`);
    }
  }

  /** Runs `read`; if the tokens defeat it, puts the state back and runs `recover`. */
  attempt<T>(read: () => T, recover: (failure: Failure) => T): T {
    const { nesting, depth, function: open } = this;
    try {
      return read();
    } catch (error) {
      if (!(error instanceof Unreadable || error instanceof LimitError)) throw error;
      this.nesting = nesting;
      this.depth = depth;
      this.closeFunction(open);
      return recover(error);
    }
  }

  /** As `attempt`, for a piece that can be done without. A passed limit still fails the whole. */
  tolerate<T>(read: () => T, fallback: T): T {
    return this.attempt(read, (failure) => {
      if (failure instanceof LimitError) throw failure;
      return fallback;
    });
  }
}
