import { copyInto } from "./symbols.js";

/** A growing list of tokens, each with its position. */
export class TokenBuffer {
  tokens = new Int32Array(1024);
  at = new Int32Array(1024);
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
