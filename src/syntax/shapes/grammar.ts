import { createRequire } from "node:module";
import type Parser from "tree-sitter";
import type { Language } from "../../ir/unit.js";

/** A named node of tree-sitter's tree, as plain data. Offsets count characters. */
export interface GrammarNode {
  type: string;
  start: number;
  end: number;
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
  const tree = root.hasError ? undefined : copyTree(root.walk());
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

function copyTree(cursor: Parser.TreeCursor): GrammarNode {
  const top: GrammarNode = { type: "", start: 0, end: 0, children: [] };
  const parents = [top];
  for (;;) {
    if (cursor.nodeIsNamed) {
      const node = { type: cursor.nodeType, start: cursor.startIndex, end: cursor.endIndex, children: [] };
      parents[parents.length - 1].children.push(node);
      if (cursor.gotoFirstChild()) {
        parents.push(node);
        continue;
      }
    }
    while (!cursor.gotoNextSibling()) {
      if (!cursor.gotoParent()) return top.children[0];
      parents.pop();
    }
  }
}
