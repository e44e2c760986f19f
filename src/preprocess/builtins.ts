import path from "node:path";
import { lineOf } from "../ir/place.js";
import { answerQuery } from "./compilers/features.js";
import { parseHeaderRequest, type HeaderRequest } from "./includes/search.js";
import { STRING } from "./lex/symbols.js";
import { COUNTER_SLOT, INCLUDE_LEVEL_SLOT, LESS } from "./lex/vocabulary.js";
import type { Expander } from "./macros/expander.js";
import { spell } from "./macros/spelling.js";
import type { Workspace } from "./workspace.js";

export interface BuiltinContext {
  workspace: Workspace;
  expander: Expander;
  fileName(): string;
  hasHeader(request: HeaderRequest): boolean;
  /** Obeys the text of a `_Pragma`. */
  pragma(text: string, at: number): void;
}

/** Reads a built-in macro's operand, and returns the spelling of its result, if it has one. */
export function evaluateBuiltin(name: string, at: number, context: BuiltinContext): string | undefined {
  const { table } = context.workspace;
  switch (name) {
    case "__LINE__":
      return String(lineOf(at >>> 0));
    case "__FILE__":
    case "__FILE_NAME__":
      return JSON.stringify(path.posix.basename(context.fileName()));
    case "__INCLUDE_LEVEL__":
      return String(table.getExact(INCLUDE_LEVEL_SLOT));
    case "__COUNTER__": {
      const count = table.getExact(COUNTER_SLOT);
      table.set(COUNTER_SLOT, count + 1);
      return String(count);
    }
    default:
      return evaluateOperator(name, at, context);
  }
}

function evaluateOperator(name: string, at: number, context: BuiltinContext): string | undefined {
  const { expander } = context;
  const { symbols, scope } = context.workspace;
  const operand = expander.readOperand();
  if (!operand) return name;
  const first = operand.tokens[0] >> 2;
  const isHeaderTest = name.startsWith("__has_include");
  const expands = isHeaderTest ? first !== LESS : name === "_Pragma" || name.endsWith("attribute");
  const tokens = expands ? expander.expandApart(operand, 0, operand.tokens.length) : operand.tokens;
  const text = spell(symbols, tokens);
  if (isHeaderTest) {
    const request = parseHeaderRequest(text, name.endsWith("_next"));
    return request && context.hasHeader(request) ? "1" : "0";
  }
  if (name !== "_Pragma") return String(answerQuery(name, text.replaceAll(" ", ""), scope.profile.dialect));
  if (symbols.kinds[tokens[0] >> 2] === STRING) {
    context.pragma(text.slice(text.indexOf('"') + 1, -1).replace(/\\(["\\])/g, "$1"), at);
  }
  return undefined;
}
