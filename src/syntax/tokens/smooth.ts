import type { Fragment, Tokens } from "../../ir/tokens.js";
import type { OpenMpPragma } from "../annotations/index.js";
import { pairAngles, pairBrackets } from "./brackets.js";
import { Code, Modifier } from "./codes.js";
import { Stream } from "./stream.js";
import { vocabularyOf } from "./vocabulary.js";

const attributeModifiers: ReadonlyMap<string, Modifier> = new Map([
  ["noreturn", Modifier.NoReturn],
  ["__noreturn__", Modifier.NoReturn],
  ["_Noreturn", Modifier.NoReturn],
  ["analyzer_noreturn", Modifier.NoReturn],
  ["weak", Modifier.Weak],
  ["__weak__", Modifier.Weak],
  ["thread", Modifier.ThreadLocal],
  ["cleanup", Modifier.Cleanup],
  ["__cleanup__", Modifier.Cleanup],
]);

/** Codes the tokens, turns specifiers and attributes into modifier bits, and pairs the brackets. */
export function smooth(tokens: Tokens, { language, file }: Fragment, pragmas: OpenMpPragma[]): Stream {
  const { text } = tokens;
  const vocabulary = vocabularyOf(language);
  const isCpp = language === "c++";
  const stream = new Stream(tokens, file, text.length + pragmas.length + (isCpp ? countShifts(text) : 0));
  const { codes, modifiers, origins } = stream;
  const groups = new GroupFinder(text);
  let length = 0;
  let nextPragma = 0;
  for (let i = 0; i < text.length; i++) {
    while (nextPragma < pragmas.length && pragmas[nextPragma].before <= i) {
      stream.pragmas.set(length, pragmas[nextPragma++]);
      codes[length] = Code.Pragma;
      origins[length++] = i;
    }
    const word = text[i];
    let code = vocabulary.codes.get(word) ?? codeOfUnlisted(word);
    if (code === Code.Modifier) {
      if (text[i + 1] !== "(" || word !== "_Atomic") {
        modifiers[length] |= vocabulary.modifiers.get(word)!;
        if (word === "explicit") i = groups.end(i + 1, "(", ")");
        continue;
      }
      code = Code.Typeof;
    } else if (code === Code.Attribute) {
      i = readAttributes(stream, length, text, i, groups.end(i + 1, "(", ")"));
      continue;
    } else if (code === Code.OpenBracket && text[i + 1] === "[") {
      i = readAttributes(stream, length, text, i, Math.max(i, groups.end(i, "[", "]")));
      continue;
    } else if (code === Code.HalfShift) {
      codes[length] = code;
      origins[length++] = i;
      code = Code.Greater;
    }
    codes[length] = code;
    origins[length++] = i;
  }
  origins.fill(text.length, length);
  stream.length = length;
  pairBrackets(stream);
  if (isCpp) pairAngles(stream);
  return stream;
}

function countShifts(text: string[]): number {
  let count = 0;
  for (const word of text) if (word === ">>") count++;
  return count;
}

function codeOfUnlisted(word: string): Code {
  const first = word.charCodeAt(0);
  if ((first >= 48 && first <= 57) || first === 46 || first === 39) return Code.Constant;
  if (first === 34) return Code.String;
  const last = word.charCodeAt(word.length - 1);
  if (last === 34) return Code.String;
  if (last === 39) return Code.Constant;
  const letter = first | 32;
  return (letter >= 97 && letter <= 122) || first === 95 || first === 36 || first > 127 ? Code.Name : Code.Stray;
}

/** Finds the ends of the groups that are dropped, before brackets are paired. */
class GroupFinder {
  /** Where the last failed search stopped. Searching that stretch again would make broken input quadratic. */
  private brokenUntil = 0;

  constructor(private readonly text: string[]) {}

  /** The closer of the group that opens at `open`. Where there is no such group, the token before `open`. */
  end(open: number, opener: string, closer: string): number {
    const { text } = this;
    if (text[open] !== opener || open < this.brokenUntil) return open - 1;
    let depth = 0;
    let braces = 0;
    let i = open;
    for (; i < text.length && braces >= 0; i++) {
      const word = text[i];
      if (word === opener) depth++;
      else if (word === closer && --depth === 0) return i;
      else if (word === "{") braces++;
      else if (word === "}") braces--;
      else if (word === ";" && braces === 0) break;
    }
    this.brokenUntil = i;
    return open - 1;
  }
}

/** Keeps the attributes that matter as modifiers of the token `next`, and returns `last`. */
function readAttributes(stream: Stream, next: number, text: string[], first: number, last: number): number {
  for (let i = first + 2; i < last; i++) {
    const modifier = attributeModifiers.get(text[i]);
    if (modifier === undefined) continue;
    if (modifier === Modifier.ThreadLocal && !text[first].endsWith("declspec")) continue;
    if (modifier === Modifier.Cleanup) {
      if (text[i + 1] !== "(") continue;
      i += 2;
      stream.cleanups.set(next, text[i]);
    }
    stream.modifiers[next] |= modifier;
  }
  return last;
}
