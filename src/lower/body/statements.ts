import type { Stmt } from "../../ir/ast.js";
import { RESULT } from "../../ir/path.js";
import { destroyTemporaries, lowerExpressionStatement } from "../calls/destruction.js";
import { initialize } from "../calls/objects.js";
import { lowerStatementClauses } from "../contracts/statement-clauses.js";
import { isDirect } from "../names/types.js";
import { branchOn } from "./conditions.js";
import { lowerTry } from "./exceptions.js";
import { constantOf, discard } from "./expressions.js";
import type { Cleanup, Frame } from "./frame.js";
import { Node } from "./graph.js";
import { lowerEach, lowerLoop, lowerSwitch } from "./loops.js";
import { lowerOpenMp } from "./openmp.js";
import { lowerLocalDeclaration } from "./variables.js";

type StmtOf<Kind> = Extract<Stmt, { kind: Kind }>;

export function lowerStatement(frame: Frame, statement: Stmt): void {
  const { at } = statement;
  switch (statement.kind) {
    case "block":
      return frame.inBlock(statement.end, () => {
        for (const each of statement.body) lowerStatement(frame, each);
      });
    case "expr":
      return lowerExpressionStatement(frame, statement.expr, at);
    case "declare":
      for (const declaration of statement.declarations) lowerLocalDeclaration(frame, declaration);
      return;
    case "if":
      return lowerIf(frame, statement);
    case "loop":
      return lowerLoop(frame, statement);
    case "each":
      return lowerEach(frame, statement);
    case "switch":
      return lowerSwitch(frame, statement);
    case "case": {
      const value = !statement.value ? "default" : statement.isRange ? null : constantOf(frame, statement.value);
      frame.graph.enter(new Node());
      frame.cases?.push({ value, node: frame.graph.current, at });
      return;
    }
    case "label":
      frame.graph.enter(new Node());
      (frame.labels ??= new Map()).set(statement.name, { node: frame.graph.current, cleanups: frame.cleanups });
      return resolveGotos(frame, statement.name);
    case "goto":
      (frame.gotos ??= []).push({ node: frame.graph.current, cleanups: frame.cleanups, label: statement.label, at });
      return frame.graph.stop();
    case "break":
    case "continue":
    case "leave": {
      const target = frame.targets[statement.kind];
      // With no target, the loop is a macro that could not be expanded.
      return target ? frame.jumpTo(target, at) : frame.graph.stop();
    }
    case "return":
      return lowerReturn(frame, statement);
    case "try":
      return lowerTry(frame, statement);
    case "annotation":
      return lowerStatementClauses(frame, statement.clauses);
    case "openmp":
      return lowerOpenMp(frame, statement);
  }
}

/** The body of an `if` or a loop is a scope, braces or not. */
export function lowerNested(frame: Frame, statement: Stmt): void {
  if (statement.kind === "declare") frame.inBlock(statement.at, () => lowerStatement(frame, statement));
  else lowerStatement(frame, statement);
}

/** An `else if` chain is walked in a loop, since it can be very long. */
function lowerIf(frame: Frame, first: StmtOf<"if">): void {
  const { graph } = frame;
  const after = new Node();
  let rest: Stmt | undefined = first;
  while (rest?.kind === "if") {
    const [whenTrue, whenFalse] = [new Node(), new Node()];
    branchOn(frame, rest.test, whenTrue, whenFalse);
    graph.resume(whenTrue);
    lowerNested(frame, rest.then);
    graph.jump(after);
    graph.resume(whenFalse);
    rest = rest.otherwise;
  }
  if (rest) lowerNested(frame, rest);
  graph.enter(after);
}

function lowerReturn(frame: Frame, { value, at }: StmtOf<"return">): void {
  if (value && frame.result.base === "void" && isDirect(frame.result)) discard(frame, value);
  else if (value) {
    const pending = frame.temporaries.length;
    initialize(frame, RESULT, frame.result, value, at);
    destroyTemporaries(frame, pending, at);
  }
  frame.exit("return", at);
  frame.returned = undefined;
}

/**
 * Connects the waiting gotos to a label, or with none named, all that are left. Macros reuse local labels, so a
 * goto takes the next label of its name, and failing that the last.
 */
export function resolveGotos(frame: Frame, name?: string): void {
  const { graph, gotos, labels, cleanups } = frame;
  if (!gotos) return;
  const { current } = graph;
  frame.gotos = name === undefined ? undefined : gotos.filter((jump) => jump.label !== name);
  for (const jump of gotos) {
    if (name !== undefined && jump.label !== name) continue;
    // A computed goto ends its path: to guess its targets would make up paths.
    const label = jump.label === undefined ? undefined : labels?.get(jump.label);
    if (!label) continue;
    graph.resume(jump.node);
    frame.cleanups = jump.cleanups;
    frame.jumpTo({ node: label.node, cleanups: commonCleanup(jump.cleanups, label.cleanups) }, jump.at);
  }
  frame.cleanups = cleanups;
  graph.resume(current);
}

function commonCleanup(from: Cleanup | undefined, to: Cleanup | undefined): Cleanup | undefined {
  if (from === to) return from;
  const kept = new Set<Cleanup>();
  for (let cleanup = to; cleanup; cleanup = cleanup.outer) kept.add(cleanup);
  let common = from;
  while (common && !kept.has(common)) common = common.outer;
  return common;
}
