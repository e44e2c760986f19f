import type { Directive } from "../lex/directives.js";
import type { LexedText } from "../lex/lexer.js";
import { TokenBuffer, type PlacedTokens } from "../lex/token-buffer.js";
import { END } from "../lex/vocabulary.js";

/** The tokens still to be read: those of unfinished expansions first, and then the file's. */
export class Input {
  /** A stack, with the next token on top. A negative entry ends the expansion of the macro whose id it negates. */
  readonly pending = new TokenBuffer();
  /** The position of the token last read. */
  at = 0;
  /** The index of the file's next token. */
  cursor = 0;
  private text: LexedText = { tokens: Int32Array.of(END), at: Int32Array.of(0), directives: [] };
  /** 1 for each macro id whose expansion is being read. */
  private active = new Uint8Array(1024);

  open(text: LexedText, cursor: number): void {
    this.text = text;
    this.cursor = cursor;
    // A run that passed a limit leaves its expansions behind.
    if (this.pending.length > 0) this.active.fill(0);
    this.pending.length = 0;
  }

  /** END is never consumed: it is given again until `dropEnd`. */
  next(): number {
    const token = this.peek();
    if (token === END) return END;
    const { pending } = this;
    this.at = pending.length > 0 ? pending.at[--pending.length] : this.text.at[this.cursor++];
    return token;
  }

  peek(): number {
    const { pending } = this;
    while (pending.length > 0) {
      const token = pending.tokens[pending.length - 1];
      if (token >= 0) return token;
      this.active[-token] = 0;
      pending.length--;
    }
    return this.text.tokens[this.cursor];
  }

  /** Moves past the directive whose marker was just read. */
  takeDirective(): Directive {
    const directive = this.text.directives[this.at];
    this.cursor = directive.to;
    return directive;
  }

  /** Makes these tokens the next to be read. */
  unread(source: PlacedTokens, from: number, to: number): void {
    const { pending } = this;
    pending.reserve(to - from);
    const { tokens, at } = pending;
    const { tokens: sourceTokens, at: sourceAt } = source;
    let top = pending.length;
    for (let index = to - 1; index >= from; index--, top++) {
      tokens[top] = sourceTokens[index];
      at[top] = sourceAt[index];
    }
    pending.length = top;
  }

  /** Hides all that is left to read, until `dropEnd`. */
  pushEnd(): void {
    this.pending.push(END, 0);
  }

  dropEnd(): void {
    this.pending.length--;
  }

  /** Tokens pushed after this are the macro's expansion. */
  activate(id: number): void {
    if (id >= this.active.length) {
      const larger = new Uint8Array(2 * id);
      larger.set(this.active);
      this.active = larger;
    }
    this.active[id] = 1;
    this.pending.push(-id, 0);
  }

  isActive(id: number): boolean {
    return id < this.active.length && this.active[id] === 1;
  }
}
