import type { Symbols } from "../lex/symbols.js";
import type { TokenBuffer } from "../lex/token-buffer.js";
import { COMMA, SPACED } from "../lex/vocabulary.js";
import { limitPassed, MAX_EXPANSION_TOKENS } from "../limits.js";
import { CHARIZED, OPTIONAL, PARAMETER, PASTED, STRINGIZED, UNEXPANDED, type Body } from "./macro.js";
import { Speller } from "./spelling.js";

/** One use of a macro. Its arguments lie in the work buffer. */
export interface Call {
  body: Body;
  at: number;
  /** Where each argument starts, and then where the last one ends. */
  written: number[];
  /** The start and the end of each argument's expansion. */
  expanded: number[];
  /** No variable argument was given, not even an empty one. */
  omitsRest: boolean;
}

/** Replaces the parameters in a macro's body, and applies `#` and `##`. */
export class Substitution {
  /** MSVC drops the comma before empty variable arguments, with or without `##`. */
  dropsCommas = false;
  /** The bytes of the tokens made so far. */
  bytesMade = 0;
  private readonly speller: Speller;

  constructor(
    private readonly symbols: Symbols,
    private readonly work: TokenBuffer,
  ) {
    this.speller = new Speller(symbols);
  }

  /** Appends the result for these parts of the body to the work buffer. */
  append(call: Call, from: number, to: number): void {
    const { work } = this;
    const { parts, roles } = call.body;
    const first = work.length;
    let leftIsEmpty = true;
    let spacing = 0;
    for (let index = from; index < to; index++) {
      const part = parts[index];
      const role = roles[index];
      if (role === 0) {
        work.push(part | spacing, call.at);
        leftIsEmpty = false;
        spacing = 0;
        continue;
      }
      const start = work.length;
      const followsComma = index > from && this.isRestAfterComma(call.body, index) && !leftIsEmpty;
      this.appendPart(call, index);
      if (work.length - first > MAX_EXPANSION_TOKENS) throw expansionTooLarge();
      if (role & OPTIONAL) index = (part >> 2) - 1;
      const isEmpty = work.length === start;
      if (!(role & PASTED)) spacing |= part & SPACED;
      if (followsComma && (this.dropsCommas ? isEmpty : role & PASTED && call.omitsRest)) {
        work.length--;
        leftIsEmpty = true;
      } else if (isEmpty) {
        leftIsEmpty ||= !(role & PASTED);
      } else {
        if (!(role & PASTED) || leftIsEmpty) work.tokens[start] = (work.tokens[start] & ~SPACED) | spacing;
        else if (!followsComma) this.pasteAt(start);
        leftIsEmpty = false;
        spacing = 0;
      }
    }
  }

  private isRestAfterComma({ parts, roles, variadic, parameterCount }: Body, index: number): boolean {
    const isRest = variadic && (roles[index] & (PARAMETER | STRINGIZED)) === PARAMETER;
    return (
      isRest && parts[index] >> 2 === parameterCount - 1 && roles[index - 1] === 0 && parts[index - 1] >> 2 === COMMA
    );
  }

  private appendPart(call: Call, index: number): void {
    const { work } = this;
    const role = call.body.roles[index];
    const operand = call.body.parts[index] >> 2;
    const start = work.length;
    if (role & OPTIONAL) {
      const rest = 2 * (call.body.parameterCount - 1);
      if (call.expanded[rest] < call.expanded[rest + 1]) this.append(call, index + 1, operand);
    } else if (role & UNEXPANDED) {
      work.repeat(call.written[operand], call.written[operand + 1]);
    } else if (role & PARAMETER) {
      work.repeat(call.expanded[2 * operand], call.expanded[2 * operand + 1]);
    } else {
      work.push(call.body.parts[index], call.at);
    }
    if (role & STRINGIZED) {
      const symbol = this.speller.stringize(work.tokens, start, work.length, (role & CHARIZED) !== 0);
      this.bytesMade += this.symbols.lengthOf(symbol);
      work.length = start;
      work.push(symbol << 2, call.at);
    }
  }

  /** Two tokens that form no single one stay apart, which is what MSVC's users rely on. */
  private pasteAt(right: number): void {
    const { tokens } = this.work;
    const symbol = this.speller.paste(tokens[right - 1] >> 2, tokens[right] >> 2);
    if (symbol < 0) return;
    this.bytesMade += this.symbols.lengthOf(symbol);
    tokens[right - 1] = (symbol << 2) | (tokens[right - 1] & SPACED);
    this.work.remove(right);
  }
}

export function expansionTooLarge(): Error {
  return limitPassed("macro expansion", MAX_EXPANSION_TOKENS, "tokens for one call");
}
