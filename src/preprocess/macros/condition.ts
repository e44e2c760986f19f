import { CHARACTER, IDENTIFIER, NUMBER, type Symbols } from "../lex/symbols.js";
import { ONE, ZERO } from "../lex/vocabulary.js";
import { limitPassed, MAX_NESTING } from "../limits.js";

interface Value {
  number: bigint;
  unsigned: boolean;
}

const PRECEDENCE = new Map(
  ["||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"].flatMap((operators, level) =>
    operators.split(" ").map((operator) => [operator, level + 1] as const),
  ),
);
const WORD_OPERATORS = new Map(
  Object.entries({ and: "&&", or: "||", not: "!", not_eq: "!=", bitand: "&", bitor: "|", xor: "^", compl: "~" }),
);
const ESCAPES: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };
const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?(?:ll?|z|i(?:8|16|32|64))?|(?:ll?|z)u)$/;

class Malformed extends Error {}

/** The truth of an `#if` whose macros are expanded; undefined if it is no valid expression. */
export function evaluateCondition(symbols: Symbols, tokens: Int32Array): boolean | undefined {
  if (tokens.length === 1 && (tokens[0] >> 2 === ONE || tokens[0] >> 2 === ZERO)) return tokens[0] >> 2 === ONE;
  try {
    return new Evaluator(symbols, tokens).whole();
  } catch (error) {
    if (error instanceof Malformed) return undefined;
    throw error;
  }
}

class Evaluator {
  private index = 0;
  private depth = 0;

  constructor(
    private readonly symbols: Symbols,
    private readonly tokens: Int32Array,
  ) {}

  whole(): boolean {
    const value = this.sequence();
    if (this.index < this.tokens.length) throw new Malformed();
    return value.number !== 0n;
  }

  private peek(): string {
    const text = this.index < this.tokens.length ? this.symbols.text(this.tokens[this.index] >> 2) : "";
    return WORD_OPERATORS.get(text) ?? text;
  }

  private accept(text: string): boolean {
    if (this.peek() !== text) return false;
    this.index++;
    return true;
  }

  private nested(parse: () => Value): Value {
    if (++this.depth > MAX_NESTING) throw limitPassed("#if nesting", MAX_NESTING, "levels");
    const value = parse();
    this.depth--;
    return value;
  }

  private sequence(): Value {
    let value = this.conditional();
    while (this.accept(",")) value = this.conditional();
    return value;
  }

  private conditional(): Value {
    const condition = this.binary(1);
    if (!this.accept("?")) return condition;
    const then = this.nested(() => this.sequence());
    if (!this.accept(":")) throw new Malformed();
    const otherwise = this.nested(() => this.conditional());
    return wrap((condition.number !== 0n ? then : otherwise).number, then.unsigned || otherwise.unsigned);
  }

  private binary(lowest: number): Value {
    for (let left = this.unary(); ;) {
      const operator = this.peek();
      const precedence = PRECEDENCE.get(operator) ?? 0;
      if (precedence < lowest) return left;
      this.index++;
      left = apply(operator, left, this.binary(precedence + 1));
    }
  }

  private unary(): Value {
    const text = this.peek();
    if (text === "") throw new Malformed();
    const kind = this.symbols.kinds[this.tokens[this.index++] >> 2];
    if (text === "(") {
      const value = this.nested(() => this.sequence());
      if (!this.accept(")")) throw new Malformed();
      return value;
    }
    if (text === "!" || text === "-" || text === "+" || text === "~") {
      const { number, unsigned } = this.nested(() => this.unary());
      return text === "!"
        ? truth(number === 0n)
        : wrap(text === "-" ? -number : text === "~" ? ~number : number, unsigned);
    }
    if (kind === NUMBER) return parseInteger(text);
    if (kind === CHARACTER) return parseCharacter(text);
    if (kind !== IDENTIFIER) throw new Malformed();
    this.skipArguments();
    return truth(text === "true");
  }

  /** A call of a macro from a header that was not read counts as 0, like any unknown name. */
  private skipArguments(): void {
    if (!this.accept("(")) return;
    for (let depth = 1; depth > 0; this.index++) {
      const text = this.peek();
      if (text === "") throw new Malformed();
      depth += Number(text === "(") - Number(text === ")");
    }
  }
}

function truth(holds: boolean): Value {
  return { number: holds ? 1n : 0n, unsigned: false };
}

function wrap(number: bigint, unsigned: boolean): Value {
  return { number: unsigned ? BigInt.asUintN(64, number) : BigInt.asIntN(64, number), unsigned };
}

function apply(operator: string, left: Value, right: Value): Value {
  if (operator === "<<" || operator === ">>") {
    const count = right.number > 64n ? 64n : right.number < -64n ? -64n : right.number;
    return wrap(operator === "<<" ? left.number << count : left.number >> count, left.unsigned);
  }
  const unsigned = left.unsigned || right.unsigned;
  const a = wrap(left.number, unsigned).number;
  const b = wrap(right.number, unsigned).number;
  switch (operator) {
    case "||":
      return truth(a !== 0n || b !== 0n);
    case "&&":
      return truth(a !== 0n && b !== 0n);
    case "==":
      return truth(a === b);
    case "!=":
      return truth(a !== b);
    case "<":
      return truth(a < b);
    case ">":
      return truth(a > b);
    case "<=":
      return truth(a <= b);
    case ">=":
      return truth(a >= b);
    case "|":
      return wrap(a | b, unsigned);
    case "^":
      return wrap(a ^ b, unsigned);
    case "&":
      return wrap(a & b, unsigned);
    case "+":
      return wrap(a + b, unsigned);
    case "-":
      return wrap(a - b, unsigned);
    case "*":
      return wrap(a * b, unsigned);
    // In code that compiles, a division by zero is in an operand whose value is not used.
    default:
      return wrap(b === 0n ? 0n : operator === "/" ? a / b : a % b, unsigned);
  }
}

function parseInteger(text: string): Value {
  const match = INTEGER.exec(text.replaceAll("'", "").toLowerCase());
  if (!match) throw new Malformed();
  const number = BigInt(match[1].replace(/^0(?=\d)/, "0o"));
  return wrap(number, match[2].includes("u") || number >= 2n ** 63n);
}

function parseCharacter(text: string): Value {
  const contents = text.slice(text.indexOf("'") + 1, -1);
  const codes = [...contents.matchAll(/\\([0-7]{1,3})|\\[xuU]([\da-fA-F]{1,8})|\\(.)|./gu)].map(
    ([whole, octal, hexadecimal, escaped]) => {
      if (octal ?? hexadecimal) return octal ? parseInt(octal, 8) : parseInt(hexadecimal, 16);
      return ESCAPES[escaped] ?? (escaped ?? whole).codePointAt(0);
    },
  );
  if (codes.length === 0) throw new Malformed();
  if (text[0] !== "'") return wrap(BigInt(codes[0]), text[0] !== "L");
  const packed = codes.reduce((sum, code) => (sum << 8) | (code & 0xff), 0);
  return wrap(BigInt.asIntN(codes.length === 1 ? 8 : 32, BigInt(packed)), false);
}
