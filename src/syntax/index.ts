/**
 * Preprocessed tokens to declarations.
 * - `tokens/` codes the tokens, drops specifiers and attributes, and pairs brackets.
 * - `read/` cuts them into declarations and statements, settles what the grammars leave ambiguous, and builds the tree.
 * - `shapes/` has tree-sitter parse each expression and declarator, with names and bracketed contents left out so
 *   that one parse serves all that look alike.
 */
import type { Declaration, FragmentSyntax } from "../ir/ast.js";
import type { Notice } from "../ir/notice.js";
import type { Fragment } from "../ir/tokens.js";
import { liftAnnotations } from "./annotations/index.js";
import { MAX_SYNTAX_NOTICES } from "./limits.js";
import { PendingClauses } from "./read/placement.js";
import { Reader } from "./read/reader.js";
import { readScope } from "./read/scopes.js";
import { smooth } from "./tokens/smooth.js";

export { treeSitterMilliseconds } from "./shapes/grammar.js";

/** Turns a fragment's tokens into declarations. Whatever is not understood is left out, and named in a notice. */
export function parseFragment(fragment: Fragment): FragmentSyntax {
  const { tokens, annotations, openmp, suppressions } = liftAnnotations(fragment.tokens());
  const stream = smooth(tokens, fragment, openmp);
  const reader = new Reader(stream, fragment.language, new PendingClauses(stream, annotations));
  const declarations: Declaration[] = [];
  readScope(reader, 0, stream.length, {}, declarations);
  return { declarations, suppressions, notices: abridge(reader.notices, fragment) };
}

/** A file that is not C at all would otherwise give a notice for each semicolon. */
function abridge(notices: Notice[], { file }: Fragment): Notice[] {
  let errors = 0;
  const kept = notices.filter(({ kind }) => kind !== "syntax-error" || ++errors <= MAX_SYNTAX_NOTICES);
  if (errors > MAX_SYNTAX_NOTICES) {
    const message = `${errors - MAX_SYNTAX_NOTICES} more declarations were not understood, and were skipped.`;
    kept.push({ kind: "syntax-error", message, file });
  }
  return kept;
}
