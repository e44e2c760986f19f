import { NEWLINE, QUOTE, WORD_BYTES } from "./characters.js";
import { Lines } from "./lines.js";
import { endOfToken } from "./scan-token.js";
import type { Symbols } from "./symbols.js";
import { TokenBuffer } from "./token-buffer.js";
import { DIRECTIVE, END, HASH, IMPORT, INCLUDE, INCLUDE_NEXT, SPACED } from "./vocabulary.js";

/** A line that starts with `#`. */
export interface Directive {
  /** The word after the `#`. */
  name: string;
  at: number;
  /** The tokens after the name. */
  from: number;
  to: number;
  /** In a conditional, the directive that ends this one's group. */
  next: Directive | undefined;
}

export interface LexedText {
  /** Ends with END. */
  tokens: Int32Array;
  at: Int32Array;
  directives: Directive[];
}

const SLASH = 0x2f;
const STAR = 0x2a;
const DIGRAPHS = { "<:": "[", ":>": "]", "<%": "{", "%>": "}", "%:": "#", "%:%:": "##" };

export class Lexer {
  private readonly buffer = new TokenBuffer();
  private readonly singleBytes: Int32Array;
  /** The digraphs' symbols are consecutive. */
  private readonly firstDigraph: number;
  private readonly digraphMeanings: number[];

  constructor(private readonly symbols: Symbols) {
    this.singleBytes = Int32Array.from({ length: 128 }, (_, byte) => symbols.intern(String.fromCharCode(byte)));
    this.digraphMeanings = Object.values(DIGRAPHS).map((text) => symbols.intern(text));
    [this.firstDigraph] = Object.keys(DIGRAPHS).map((text) => symbols.intern(text));
  }

  /** The tokens of a piece of one line. */
  lexLine(text: string): Int32Array {
    // The leading token keeps a `#` from starting a directive.
    return this.lex(Buffer.from(`;${text.replaceAll("\n", " ")}`)).tokens.subarray(1, -1);
  }

  /** `source` is UTF-8 with LF line ends. */
  lex(source: Uint8Array): LexedText {
    const lines = new Lines(source);
    const { bytes, length } = lines;
    const { buffer } = this;
    const directives: Directive[] = [];
    let directive: Directive | undefined;
    let startsLine = true;
    let flags = 0;
    buffer.length = 0;
    for (let offset = 0; offset <= length; ) {
      const byte = bytes[offset];
      if (byte <= 0x20) {
        if (byte === NEWLINE) {
          if (directive) this.finish(directive);
          directive = undefined;
          startsLine = true;
        }
        flags = SPACED;
        offset++;
      } else if (byte === SLASH && (bytes[offset + 1] === SLASH || bytes[offset + 1] === STAR)) {
        flags = SPACED;
        offset = endOfComment(bytes, offset, length);
      } else {
        const headerEnd = directive && this.expectsHeader(directive) ? endOfHeaderName(bytes, offset) : 0;
        const end = headerEnd || endOfToken(bytes, offset, length);
        const symbol = end === offset + 1 ? this.singleBytes[byte] : this.internLong(bytes, offset, end);
        const at = lines.positionOf(offset);
        if (startsLine && symbol === HASH) {
          buffer.push(DIRECTIVE << 2, directives.length);
          directives.push((directive = { name: "", at, from: buffer.length, to: 0, next: undefined }));
        } else {
          buffer.push((symbol << 2) | flags, at);
        }
        startsLine = false;
        flags = 0;
        offset = end;
      }
    }
    buffer.push(END, 0);
    linkConditionals(directives);
    return { tokens: buffer.tokens.slice(0, buffer.length), at: buffer.at.slice(0, buffer.length), directives };
  }

  private internLong(bytes: Buffer, from: number, to: number): number {
    const symbol = this.symbols.internBytes(bytes, from, to);
    const digraph = symbol - this.firstDigraph;
    return digraph >= 0 && digraph < this.digraphMeanings.length ? this.digraphMeanings[digraph] : symbol;
  }

  private expectsHeader(directive: Directive): boolean {
    if (this.buffer.length !== directive.from + 1) return false;
    const name = this.buffer.tokens[directive.from] >> 2;
    return name === INCLUDE || name === INCLUDE_NEXT || name === IMPORT;
  }

  private finish(directive: Directive): void {
    directive.to = this.buffer.length;
    if (directive.from < directive.to) directive.name = this.symbols.text(this.buffer.tokens[directive.from++] >> 2);
  }
}

function endOfComment(bytes: Buffer, from: number, limit: number): number {
  let end = from + 2;
  if (bytes[from + 1] === SLASH) {
    while (bytes[end] !== NEWLINE) end++;
    return end;
  }
  while (end < limit && (bytes[end] !== STAR || bytes[end + 1] !== SLASH)) end++;
  return Math.min(end + 2, limit);
}

/** In a header's name, backslashes and comment marks are plain characters. 0 if none starts here. */
function endOfHeaderName(bytes: Buffer, from: number): number {
  if (WORD_BYTES[bytes[from]]) return 0;
  const closing = bytes[from] === 0x3c ? 0x3e : QUOTE;
  for (let end = from + 1; bytes[end] !== NEWLINE; end++) if (bytes[end] === closing) return end + 1;
  return 0;
}

/** With these links, skipping a group is one jump and conditionals need no stack. */
function linkConditionals(directives: Directive[]): void {
  const open: Directive[] = [];
  for (const directive of directives) {
    switch (directive.name) {
      case "if":
      case "ifdef":
      case "ifndef":
        open.push(directive);
        break;
      case "elif":
      case "elifdef":
      case "elifndef":
      case "else":
      case "endif": {
        const previous = open.pop();
        if (!previous) directive.name = "";
        else previous.next = directive;
        if (previous && directive.name !== "endif") open.push(directive);
      }
    }
  }
}
