import type { SuppressedRange } from "../ir/clauses.js";
import type { FileName } from "../ir/place.js";

const MARKER = "lockscope-ignore";
const COMMENT_OR_LITERAL =
  /\/\/.*|\/\*[^]*?\*\/|R"([^\s()\\]{0,16})\([^]*?\)\1"|"(?:[^"\\\n]|\\[^])*"|(?<![0-9A-Fa-f])'(?:[^'\\\n]|\\.)*'/g;
const DIRECTIVE = new RegExp(`${MARKER}[ \\t]+([\\w-]+(?:[ \\t]*,[ \\t]*[\\w-]+)*)(?:[ \\t]*:(.*))?`, "g");

/**
 * Reads `// lockscope-ignore RULE, RULE: reason`. A comment that shares a line with code covers that line;
 * one that stands alone covers the next line of code.
 */
export function readIgnoreComments(file: FileName, text: string): SuppressedRange[] {
  if (!text.includes(MARKER)) return [];
  const comments: { text: string; offset: number }[] = [];
  const code = text.replace(COMMENT_OR_LITERAL, (token: string, _delimiter: unknown, offset: number) => {
    if (token[0] !== "/") return token;
    if (token.includes(MARKER)) comments.push({ text: token, offset });
    return token.replace(/[^\n]/g, " ");
  });
  const codeLines = code.split("\n");
  let [line, counted] = [1, 0];
  return comments.flatMap(({ text: comment, offset }) => {
    for (; counted < offset; counted++) if (text[counted] === "\n") line++;
    let covered = line;
    while (codeLines[covered - 1]?.trim() === "") covered++;
    return [...comment.replace(/\*\/$/, "").matchAll(DIRECTIVE)].map(([, rules, reason]) => ({
      file,
      fromLine: covered,
      toLine: covered,
      rules: rules.split(",").map((rule) => rule.trim()),
      justification: reason?.trim() || undefined,
    }));
  });
}
