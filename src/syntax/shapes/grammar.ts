import { createRequire } from "node:module";
import type Parser from "tree-sitter";
import type { Language } from "../../ir/unit.js";

/** A named node of tree-sitter's tree, as plain data. */
export interface GrammarNode {
  type: string;
  children: GrammarNode[];
}

const grammarPackages: Record<Language, string> = { c: "tree-sitter-c", "c++": "tree-sitter-cpp" };
const parsers: Partial<Record<Language, Parser>> = {};
let milliseconds = 0;

/** The time that this thread has spent in tree-sitter so far: loading it, parsing, and reading its trees. */
export function treeSitterMilliseconds(): number {
  return milliseconds;
}

/** Parses a short text. Gives nothing if it holds an error. */
export function parseText(text: string, language: Language): GrammarNode | undefined {
  const started = performance.now();
  const parser = (parsers[language] ??= load(language));
  // The binding refuses a text that does not fit its buffer.
  const root = parser.parse(text, undefined, { bufferSize: text.length + 1 }).rootNode;
  // One call that prints the tree costs less than half of a walk with a cursor.
  const tree = root.hasError ? undefined : readTree(root.toString());
  milliseconds += performance.now() - started;
  return tree;
}

function load(language: Language): Parser {
  const require = createRequire(import.meta.url);
  const parser = new (require("tree-sitter") as typeof Parser)();
  const grammar = require(grammarPackages[language]) as { language: unknown };
  // Given the grammar's node types too, the binding would spend longer generating classes than a small scan takes.
  parser.setLanguage({ language: grammar.language });
  return parser;
}

/** Reads `(type field: (child) …)`. */
function readTree(printed: string): GrammarNode {
  const top: GrammarNode = { type: "", children: [] };
  const parents = [top];
  for (const mark of printed.match(/\(\w+|\)/g)!) {
    if (mark === ")") {
      parents.pop();
      continue;
    }
    const node = { type: mark.slice(1), children: [] };
    parents[parents.length - 1].children.push(node);
    parents.push(node);
  }
  return top.children[0];
}
