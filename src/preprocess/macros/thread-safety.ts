import type { LexedText } from "../lex/lexer.js";
import { ATTRIBUTE, OPEN_BRACKET, OPEN_PAREN } from "../lex/vocabulary.js";
import { bodyOf, PARAMETER, type Macro, type Macros } from "./macro.js";

/**
 * Finds, for a macro that a file defines as nothing, the file's other definition of it that gives one of
 * Clang's thread-safety attributes, whatever conditional that one is in.
 */
export class AttributeTwins {
  private readonly definitions = new Map<number, Int32Array[]>();
  private readonly twins = new Map<number, Macro | undefined>();

  constructor(
    text: LexedText,
    private readonly macros: Macros,
    private readonly attributes: ReadonlySet<number>,
  ) {
    for (const { name, from, to } of text.directives) {
      if (name !== "define" || to - from < 2) continue;
      const definition = text.tokens.subarray(from + 1, to);
      const known = this.definitions.get(text.tokens[from] >> 2);
      if (known) known.push(definition);
      else this.definitions.set(text.tokens[from] >> 2, [definition]);
    }
  }

  twinOf(name: number, depth = 0): Macro | undefined {
    const definitions = this.definitions.get(name);
    if (!definitions || depth > MAX_ALIAS_DEPTH || this.twins.has(name)) return this.twins.get(name);
    this.twins.set(name, undefined);
    const candidates = definitions.map((definition) => this.macros.intern(name, definition));
    let twin = candidates.find((macro) => this.givesAttribute(macro, depth));
    const wrapper = twin ? undefined : candidates.find(wrapsAnyAttribute);
    if (wrapper) twin = this.macros.create(name, wrapper.definition, { attributesOnly: true });
    this.twins.set(name, twin);
    return twin;
  }

  /** The twins of the macros that a twin uses, which the same skipped group may have defined. */
  helpersOf(twin: Macro): Macro[] {
    const helpers = new Set([twin]);
    for (const macro of helpers) {
      for (const symbol of plainSymbols(macro)) helpers.add(this.twinOf(symbol) ?? twin);
    }
    return [...helpers].slice(1);
  }

  /** The body must start as an attribute does: `lockable` and `capability` are also plain words. */
  private givesAttribute(macro: Macro, depth: number): boolean {
    const [first, second, ...rest] = plainSymbols(macro);
    if (first === ATTRIBUTE || first === OPEN_BRACKET) return rest.some((symbol) => this.attributes.has(symbol));
    const inner = this.twinOf(first, depth + 1);
    if (inner && !inner.attributesOnly) return true;
    // A wrapper from another file cannot be seen, but a call of a known attribute inside it tells enough.
    return second === OPEN_PAREN && this.attributes.has(rest[0]) && (inner !== undefined || rest[1] === OPEN_PAREN);
  }
}

const MAX_ALIAS_DEPTH = 16;

function plainSymbols(macro: Macro): number[] {
  const { parts, roles } = bodyOf(macro);
  return parts.map((part, index) => (roles[index] === 0 ? part >> 2 : -1));
}

/** As in `#define WRAP(x) __attribute__((x))` or `[[clang::x]]`. */
function wrapsAnyAttribute(macro: Macro): boolean {
  const { roles, parameterCount } = bodyOf(macro);
  const [first] = plainSymbols(macro);
  const isAttribute = first === ATTRIBUTE || first === OPEN_BRACKET;
  const fitsLength = roles.length === (first === ATTRIBUTE ? 6 : 7) || roles.length === 5;
  return isAttribute && fitsLength && parameterCount === 1 && roles.at(-3) === PARAMETER;
}
