import { position } from "../../src/ir/place.js";
import type { Fragment } from "../../src/ir/tokens.js";
import type { Language } from "../../src/ir/unit.js";

const TOKEN = new RegExp(
  [
    /\/\/.*|\/\*[^]*?\*\/|^[ \t]*#(?:.*\\\n)*.*|\n/,
    /(?:u8|[uUL])?R"(\w*)\([^]*?\)\1"/,
    /(?:u8|[uUL])?(?:"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*')/,
    /\.?\d(?:[eEpP][+-]|[\w.'])*|[\w$]+/,
    /<=>|->\*|\.\.\.|<<=|>>=|->|\+\+|--|<<|>>|&&|\|\||::|\.\*|[-+*/%&|^<>=!]=|\S/,
  ]
    .map((pattern) => pattern.source)
    .join("|"),
  "gm",
);

/** A fragment from source text that is not preprocessed: comments and directives are dropped, and macros stay. */
export function fragmentOf(source: string, language: Language, file = "test"): Fragment {
  const text: string[] = [];
  const at: number[] = [];
  let line = 1;
  let lineStart = 0;
  for (const { 0: token, index } of source.matchAll(TOKEN)) {
    if (!/^(\/\/|\/\*|\s|#)/.test(token)) {
      text.push(token);
      at.push(position(line, index - lineStart + 1));
    }
    for (let end = token.indexOf("\n"); end >= 0; end = token.indexOf("\n", end + 1)) {
      line++;
      lineStart = index + end + 1;
    }
  }
  return { key: file, file, language, tokens: () => ({ text, at, files: [{ from: 0, file }] }) };
}
