import { copyInto } from "./symbols.js";

const FIRST_CAPACITY = 1 << 18;

/** Tokens, each with its position. */
export interface PlacedTokens {
  tokens: Int32Array;
  at: Int32Array;
}

export class TokenBuffer implements PlacedTokens {
  tokens = new Int32Array(FIRST_CAPACITY);
  at = new Int32Array(FIRST_CAPACITY);
  length = 0;

  push(token: number, at: number): void {
    if (this.length === this.tokens.length) this.reserve(1);
    this.tokens[this.length] = token;
    this.at[this.length++] = at;
  }

  /** Appends a part of this buffer to itself. */
  repeat(from: number, to: number): void {
    this.reserve(to - from);
    const { tokens, at } = this;
    let end = this.length;
    for (let index = from; index < to; index++, end++) {
      tokens[end] = tokens[index];
      at[end] = at[index];
    }
    this.length = end;
  }

  remove(index: number): void {
    const { tokens, at } = this;
    for (const last = --this.length; index < last; index++) {
      tokens[index] = tokens[index + 1];
      at[index] = at[index + 1];
    }
  }

  reserve(more: number): void {
    if (this.length + more <= this.tokens.length) return;
    const capacity = 2 * (this.length + more);
    this.tokens = copyInto(new Int32Array(capacity), this.tokens);
    this.at = copyInto(new Int32Array(capacity), this.at);
  }
}
