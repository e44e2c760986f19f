import { IDENTIFIER, type Symbols } from "../lex/symbols.js";
import { TokenBuffer, type PlacedTokens } from "../lex/token-buffer.js";
import {
  CLOSE_PAREN,
  COMMA,
  DEFINED,
  DIRECTIVE,
  END,
  ONE,
  OPEN_PAREN,
  PAINTED,
  SPACED,
  ZERO,
} from "../lex/vocabulary.js";
import {
  limitPassed,
  MAX_CALL_STEPS,
  MAX_EXPANSION_TOKENS,
  MAX_NESTING,
  MAX_UNIT_STEPS,
  MAX_UNIT_TOKENS,
} from "../limits.js";
import { Input } from "./input.js";
import { bodyOf, type Body, type Macro } from "./macro.js";
import type { Scope } from "./scope.js";
import { expansionTooLarge, Substitution, type Call } from "./substitution.js";

export interface ExpanderHost {
  /** Obeys the directive whose marker was just read among a macro's arguments. */
  directiveInArguments(): void;
  /** Reads the operands of a built-in macro, and appends its result to the work buffer. */
  expandBuiltin(name: string, spacing: number, at: number): void;
  unterminatedCall(name: number, at: number): void;
}

const NO_ARGUMENTS: number[] = [];

/** Expands macros, from `input` to the end of `work`. Calls in progress keep their arguments there too. */
export class Expander {
  readonly input = new Input();
  readonly work = new TokenBuffer();
  private readonly substitution: Substitution;
  private tokensMade = 0;
  private depth = 0;
  /** The depth at which `defined` is an operator, or -1. */
  private conditionDepth = -1;
  /** Where the result of the outermost call starts, and the steps before it. */
  private callStart = 0;
  private stepsBeforeCall = 0;
  /** The space before a macro, which goes to whatever comes next. */
  private spacing = 0;

  constructor(
    private readonly symbols: Symbols,
    private readonly scope: Scope,
    private readonly host: ExpanderHost,
  ) {
    this.substitution = new Substitution(symbols, this.work);
  }

  /** The work done since `reset`, with the amount given there. */
  get steps(): number {
    return this.tokensMade + this.substitution.bytesMade;
  }

  reset(steps: number): void {
    this.work.length = this.depth = this.spacing = this.substitution.bytesMade = 0;
    this.tokensMade = steps;
    this.conditionDepth = -1;
    this.scope.inCondition = false;
    this.substitution.dropsCommas = this.scope.profile.dialect.traditional;
  }

  /** Expands up to the next directive or END, and tells which it met. */
  run(): number {
    const { input, work, symbols, scope } = this;
    for (;;) {
      let token = input.next();
      const symbol = token >> 2;
      if (symbol <= DIRECTIVE) return symbol;
      const { at } = input;
      token |= this.spacing;
      this.spacing = 0;
      if (symbols.kinds[symbol] === IDENTIFIER && !(token & PAINTED)) {
        const macro = scope.macroFor(symbol);
        if (macro === undefined) {
          if (symbol === DEFINED && this.depth === this.conditionDepth) token = this.readDefined();
        } else if (input.isActive(macro.id)) {
          token |= PAINTED;
        } else {
          if (input.pending.length === 0) this.startCall();
          if (this.enter(macro, token, at)) continue;
        }
      }
      work.push(token, at);
    }
  }

  /** The expansion of some tokens by themselves, such as a directive's. */
  expandApart(source: PlacedTokens, from: number, to: number, isCondition = false): Int32Array {
    const { work, scope, conditionDepth, callStart } = this;
    const { inCondition } = scope;
    const start = work.length;
    if (isCondition) this.conditionDepth = this.depth + 1;
    if (this.input.pending.length === 0) this.startCall();
    scope.inCondition ||= isCondition;
    this.appendExpansion(source, from, to);
    scope.inCondition = inCondition;
    this.conditionDepth = conditionDepth;
    this.callStart = callStart;
    const tokens = work.tokens.slice(start, work.length);
    work.length = start;
    return tokens;
  }

  /** Reads the unexpanded tokens between the parentheses that come next, if any do. */
  readOperand(): PlacedTokens | undefined {
    const { work } = this;
    const start = work.length;
    if (this.input.peek() >> 2 !== OPEN_PAREN) return undefined;
    this.collectArguments(1);
    const operand = { tokens: work.tokens.slice(start, work.length), at: work.at.slice(start, work.length) };
    work.length = start;
    return operand;
  }

  private appendExpansion(source: PlacedTokens, from: number, to: number): void {
    if (++this.depth > MAX_NESTING) throw limitPassed("macro nesting", MAX_NESTING, "levels");
    this.tokensMade += to - from;
    this.input.pushEnd();
    this.input.unread(source, from, to);
    this.run();
    this.input.dropEnd();
    this.spacing = 0;
    this.depth--;
  }

  private readDefined(): number {
    const { input } = this;
    const hasParentheses = input.peek() >> 2 === OPEN_PAREN;
    if (hasParentheses) input.next();
    const isDefined = this.scope.isDefined(input.next() >> 2);
    if (hasParentheses && input.peek() >> 2 === CLOSE_PAREN) input.next();
    return (isDefined ? ONE : ZERO) << 2;
  }

  /** False if the name is no call of the macro after all. */
  private enter(macro: Macro, name: number, at: number): boolean {
    if (macro.builtin) {
      this.host.expandBuiltin(this.symbols.text(macro.name), name & SPACED, at);
      return true;
    }
    const { input, work } = this;
    const body = bodyOf(macro);
    if (body.parameterCount >= 0 && input.peek() >> 2 !== OPEN_PAREN) return false;
    const start = work.length;
    const call: Call = { body, at, written: NO_ARGUMENTS, expanded: NO_ARGUMENTS, omitsRest: false };
    if (body.parameterCount >= 0 && !this.readArguments(name, call)) return true;
    const result = work.length;
    const isSuppressed = macro.attributesOnly && !this.holdsAttribute(start, result);
    if (!isSuppressed) this.substitution.append(call, 0, body.parts.length);
    if (work.length > result) work.tokens[result] &= ~SPACED;
    this.spacing = name & SPACED;
    input.activate(macro.id);
    input.unread(work, result, work.length);
    this.tokensMade += work.length - start + 1;
    this.checkLimits();
    work.length = start;
    return true;
  }

  /** False if the call is faulty, and has been dealt with. */
  private readArguments(name: number, call: Call): boolean {
    const { work } = this;
    const { body, at } = call;
    const { parameterCount } = body;
    const start = work.length;
    // MSVC hands `__VA_ARGS__` on as one argument, so a call inside an expansion never has too many.
    const takesRest = body.variadic || (this.scope.profile.dialect.traditional && this.input.pending.length > 0);
    const written = this.collectArguments(takesRest ? parameterCount : Infinity);
    if (written.length === 0) {
      this.host.unterminatedCall(name >> 2, at);
      work.length = start;
      return false;
    }
    if (!this.fitsParameters(body, written)) {
      this.restoreCall(written, at);
      work.push(name | PAINTED, at);
      return false;
    }
    call.omitsRest = written.length <= parameterCount || (parameterCount === 1 && work.length === start);
    while (written.length <= parameterCount) written.push(work.length);
    call.written = written;
    call.expanded = this.expandArguments(body, written);
    return true;
  }

  private startCall(): void {
    this.callStart = this.work.length;
    this.stepsBeforeCall = this.steps;
  }

  private checkLimits(): void {
    const { length } = this.work;
    if (length - this.callStart > MAX_EXPANSION_TOKENS || this.input.pending.length > MAX_EXPANSION_TOKENS) {
      throw expansionTooLarge();
    }
    const { steps } = this;
    if (steps - this.stepsBeforeCall > MAX_CALL_STEPS) {
      throw limitPassed("macro expansion", MAX_CALL_STEPS, "steps for one call");
    }
    checkUnitSize(this.callStart, steps);
  }

  /**
   * Appends the arguments to the work buffer, and returns their bounds; none if the text ends first.
   * The last of `most` arguments takes in the commas that remain.
   */
  private collectArguments(most: number): number[] {
    const { input, work, scope, symbols } = this;
    const bounds = [work.length];
    input.next();
    for (let depth = 0; ;) {
      let token = input.next();
      const symbol = token >> 2;
      if (symbol <= COMMA) {
        if (symbol === END) return [];
        if (symbol === DIRECTIVE) {
          this.host.directiveInArguments();
          continue;
        }
        if (symbol === OPEN_PAREN) depth++;
        if (symbol === CLOSE_PAREN && depth-- === 0) break;
        if (symbol === COMMA && depth === 0 && bounds.length < most) {
          bounds.push(work.length);
          continue;
        }
      } else if (input.pending.length > 0 && symbols.kinds[symbol] === IDENTIFIER) {
        // The expansion that this name is part of may be over by the time that the name is looked at.
        if (input.isActive(scope.activeIdOf(symbol))) token |= PAINTED;
      }
      work.push(token, input.at);
    }
    bounds.push(work.length);
    return bounds;
  }

  private fitsParameters({ parameterCount, variadic }: Body, bounds: number[]): boolean {
    const count = bounds.length - 1;
    if (count === parameterCount || this.scope.profile.dialect.traditional) return true;
    return variadic ? count === parameterCount - 1 : parameterCount === 0 && count === 1 && bounds[0] === bounds[1];
  }

  /** A call with the wrong number of arguments stays as written: it may be a function's that a model's macro hides. */
  private restoreCall(bounds: number[], at: number): void {
    const { input, work } = this;
    input.pending.push(CLOSE_PAREN << 2, input.at);
    for (let index = bounds.length - 2; index >= 0; index--) {
      input.unread(work, bounds[index], bounds[index + 1]);
      input.pending.push((index > 0 ? COMMA : OPEN_PAREN) << 2, at);
    }
    this.tokensMade += work.length - bounds[0];
    this.checkLimits();
    work.length = bounds[0];
  }

  private expandArguments({ expands }: Body, written: number[]): number[] {
    const { work } = this;
    const expanded: number[] = [];
    for (let index = 0; index < expands.length; index++) {
      const from = written[index];
      const to = written[index + 1];
      if (expands[index] && this.holdsMacro(from, to)) {
        expanded.push(work.length);
        this.appendExpansion(work, from, to);
        expanded.push(work.length);
      } else {
        expanded.push(from, to);
      }
    }
    return expanded;
  }

  private holdsMacro(from: number, to: number): boolean {
    const { tokens } = this.work;
    const { kinds } = this.symbols;
    for (let index = from; index < to; index++) {
      const symbol = tokens[index] >> 2;
      if (kinds[symbol] === IDENTIFIER && this.scope.macroFor(symbol) !== undefined) return true;
    }
    return false;
  }

  private holdsAttribute(from: number, to: number): boolean {
    return this.work.tokens.subarray(from, to).some((token) => this.scope.attributes.has(token >> 2));
  }
}

export function checkUnitSize(tokens: number, steps: number): void {
  if (steps > MAX_UNIT_STEPS) throw limitPassed("macro expansion", MAX_UNIT_STEPS, "steps for one unit");
  if (tokens > MAX_UNIT_TOKENS) throw limitPassed("unit size", MAX_UNIT_TOKENS, "tokens");
}
