// Annotation arguments are too short, and too far from C (`return`, unknown types), to be worth a tree-sitter parse.
import type { Expr, TypeName } from "../../ir/ast.js";
import type { Position } from "../../ir/place.js";
import { MAX_ANNOTATION_DEPTH } from "./limits.js";
import { closing, isIdentifier, Malformed, type Site, type Span } from "./site.js";

const PRECEDENCE = new Map(
  ["||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"].flatMap((level, index) =>
    level.split(" ").map((operator) => [operator, index + 1] as const),
  ),
);
const KEYWORD_VALUES = new Map(Object.entries({ true: 1, false: 0, NULL: 0, nullptr: 0 }));
const TYPE_NOISE = new Set(["const", "volatile", "struct", "union", "class", "enum", "*", "&"]);

/** Gives the expression that a name stands for, if it is not itself. */
export type Substitution = (name: string, args: Expr[] | undefined) => Expr | undefined;

export function parseExpression(site: Site, span: Span, substitute?: Substitution): Expr {
  const parser = new Parser(site, span, substitute);
  const expr = parser.conditional();
  if (parser.peek() !== "") throw notAnExpression();
  return expr;
}

/** The condition that the function's result is true, or false. */
export function resultIs(truth: boolean, at: Position): Expr {
  const value: Expr = { kind: "number", at, value: 0 };
  return { kind: "binary", at, op: truth ? "!=" : "==", left: { kind: "name", at, name: "return" }, right: value };
}

function notAnExpression(): Malformed {
  return new Malformed("has an argument that is not an expression");
}

function integerValue(token: string): number {
  const digits = token.replaceAll("'", "").replace(/(?:[uUlLzZ]+|u?i\d+)$/, "");
  return /^0\d+$/.test(digits) ? parseInt(digits, 8) : Number(digits);
}

function typeName(words: string[]): TypeName {
  const templateArguments = words.indexOf("<");
  const name = words
    .slice(0, templateArguments < 0 ? undefined : templateArguments)
    .filter((word) => !TYPE_NOISE.has(word))
    .join(" ")
    .replace(/ ?:: ?/g, "::");
  return { name, pointers: words.filter((word) => word === "*").length };
}

class Parser {
  private readonly text: string[];
  private index: number;
  private depth = 0;

  constructor(
    private readonly site: Site,
    private readonly span: Span,
    private readonly substitute?: Substitution,
  ) {
    this.text = site.tokens.text;
    this.index = span.from;
  }

  peek(ahead = 0): string {
    return this.index + ahead < this.span.to ? this.text[this.index + ahead] : "";
  }

  conditional(): Expr {
    const test = this.binary(1);
    if (!this.accept("?")) return test;
    this.deepen();
    const then = this.conditional();
    this.expect(":");
    return { kind: "conditional", at: test.at, test, then, otherwise: this.conditional() };
  }

  private get at(): Position {
    return this.site.tokens.at[this.index] ?? this.site.at;
  }

  private accept(token: string): boolean {
    if (this.peek() !== token) return false;
    this.index++;
    return true;
  }

  private expect(token: string): void {
    if (!this.accept(token)) throw notAnExpression();
  }

  /** Never undone, so that long chains, which make deep trees, count too. */
  private deepen(): void {
    if (++this.depth > MAX_ANNOTATION_DEPTH) throw new Malformed(`has more than ${MAX_ANNOTATION_DEPTH} operands`);
  }

  private binary(lowest: number): Expr {
    let left = this.unary();
    for (;;) {
      const op = this.peek();
      const level = PRECEDENCE.get(op) ?? 0;
      if (level < lowest) return left;
      this.index++;
      left = { kind: "binary", at: left.at, op, left, right: this.binary(level + 1) };
    }
  }

  private unary(): Expr {
    this.deepen();
    const { at } = this;
    const op = this.peek();
    if (op === "&" || op === "*" || op === "!" || op === "-" || op === "+" || op === "~") {
      this.index++;
      return { kind: "unary", at, op, operand: this.unary() };
    }
    const type = op === "(" ? this.castType() : undefined;
    return type ? { kind: "cast", at, type, operand: this.unary() } : this.postfix(this.primary());
  }

  /** Types are not known here, so a cast is a bracket that ends in `*` or `&`, or that an operand follows. */
  private castType(): TypeName | undefined {
    const close = closing(this.text, this.index);
    if (close < 0 || close + 1 >= this.span.to || !isIdentifier(this.peek(1))) return undefined;
    const last = this.text[close - 1];
    if (last !== "*" && last !== "&" && !/^[\w(]/.test(this.text[close + 1])) return undefined;
    const type = typeName(this.text.slice(this.index + 1, close));
    this.index = close + 1;
    return type;
  }

  private primary(): Expr {
    const { at } = this;
    const token = this.peek();
    if (token === "(") return this.parenthesized();
    const value = /^\d/.test(token) ? integerValue(token) : KEYWORD_VALUES.get(token);
    if (value !== undefined || /["']$/.test(token)) {
      this.index++;
      return value === undefined || Number.isNaN(value) ? { kind: "opaque", at } : { kind: "number", at, value };
    }
    const name = this.qualifiedName();
    if (name === "sizeof" && this.peek() === "(") {
      this.index = closing(this.text, this.index) + 1;
      return { kind: "opaque", at };
    }
    const templateArguments = this.templateArguments();
    if (templateArguments && /^(static|reinterpret|const|dynamic)_cast$/.test(name)) {
      return { kind: "cast", at, type: typeName(templateArguments), operand: this.parenthesized() };
    }
    const callee: Expr = { kind: "name", at, name };
    const args = this.peek() === "(" ? this.callArguments() : undefined;
    return this.substitute?.(name, args) ?? (args ? { kind: "call", at, callee, args } : callee);
  }

  private parenthesized(): Expr {
    this.expect("(");
    const inner = this.conditional();
    this.expect(")");
    return inner;
  }

  private identifier(): string {
    const token = this.peek();
    if (!isIdentifier(token)) throw notAnExpression();
    this.index++;
    return token;
  }

  private qualifiedName(): string {
    let name = (this.accept("::") ? "::" : "") + this.identifier();
    for (;;) {
      if (this.peek() === "<" && this.text[this.templateEnd()] === "::") this.templateArguments();
      if (!this.accept("::")) return name;
      name += `::${this.identifier()}`;
    }
  }

  /** The index after the `>` that matches the `<` here, or -1 if this is a comparison. */
  private templateEnd(): number {
    let depth = 0;
    for (let index = this.index; index < this.span.to; index++) {
      const token = this.text[index];
      if (token === "&&" || token === "||") break;
      if (token === "<") depth++;
      else if ((token === ">" || token === ">>") && (depth -= token.length) <= 0) return index + 1;
    }
    return -1;
  }

  private templateArguments(): string[] | undefined {
    const end = this.peek() === "<" ? this.templateEnd() : -1;
    if (end < 0) return undefined;
    const words = this.text.slice(this.index + 1, end - 1);
    this.index = end;
    return words;
  }

  private callArguments(): Expr[] {
    const args: Expr[] = [];
    this.expect("(");
    if (this.accept(")")) return args;
    do args.push(this.conditional());
    while (this.accept(","));
    this.expect(")");
    return args;
  }

  private postfix(start: Expr): Expr {
    for (let expr = start; ; this.deepen()) {
      const token = this.peek();
      if (token === "." || token === "->") {
        this.index++;
        expr = { kind: "member", at: this.at, object: expr, name: this.identifier(), arrow: token === "->" };
      } else if (this.accept("[")) {
        expr = { kind: "index", at: expr.at, object: expr, index: this.conditional() };
        this.expect("]");
      } else if (token === "(") {
        expr = { kind: "call", at: expr.at, callee: expr, args: this.callArguments() };
      } else if (this.accept("...")) {
        expr = { kind: "unary", at: expr.at, op: "...", operand: expr };
      } else {
        return expr;
      }
    }
  }
}
