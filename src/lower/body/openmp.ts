import type { Block, Stmt } from "../../ir/ast.js";
import { functionValue } from "../../ir/path.js";
import { INT } from "../names/types.js";
import { evaluate } from "./expressions.js";
import type { Frame } from "./frame.js";
import { finishNested, nestedFrame } from "./lambdas.js";
import { objectAt } from "./operand.js";
import { lowerStatement } from "./statements.js";
import { declareParameter } from "./variables.js";

type Directive = Extract<Stmt, { kind: "openmp" }>;

const PRIVATE = /\b(?:(?:first|last)?private|linear) ?\(([^)]*)\)|\breduction ?\([^:]*:([^)]*)\)/g;
/** Parts of a region that one thread runs, or each in its turn. */
const ONE_AT_A_TIME = /^(atomic|single|master|masked|ordered|section)\b/;

export function lowerOpenMp(frame: Frame, directive: Directive): void {
  const { body, at } = directive;
  const text = directive.words.join(" ");
  if (!body) return;
  if (/\bparallel\b/.test(text) && frame.scratchDepth === 0) return lowerRegion(frame, directive, text, body);
  frame.inBlock(at, () => {
    const critical = /^critical\b(?: ?\( ?(\w+))?/.exec(text);
    if (critical) {
      const lock = `::omp critical${critical[1] ? ` ${critical[1]}` : ""}`;
      const traits = { type: "omp critical" };
      frame.emit({ op: "acquire", at, lock, mode: "exclusive", traits });
      frame.onExit(true, (end) => frame.emit({ op: "release", at: end, lock, mode: "exclusive", traits }));
    }
    const { marksAccesses } = frame;
    frame.marksAccesses ||= ONE_AT_A_TIME.test(text);
    privatize(frame, text, directive);
    lowerStatement(frame, body);
    frame.marksAccesses = marksAccesses;
  });
}

/** A region runs as many threads at once. In a parallel loop, each gets its own index. */
function lowerRegion(parent: Frame, directive: Directive, text: string, body: Stmt): void {
  const { at } = directive;
  const frame = nestedFrame(parent, "parallel region");
  const index = /\bfor\b/.test(text) && body.kind === "loop" ? indexOf(body.init) : undefined;
  if (index) declareParameter(frame, index, at, INT);
  const work =
    index && body.kind === "loop"
      ? {
          ...body,
          init: undefined,
          step: undefined,
          testLast: true as const,
          test: { kind: "number" as const, at, value: 0 },
        }
      : body;
  const rest = { ...directive, words: [...text.matchAll(PRIVATE)].map(([clause]) => clause), body: work };
  const block: Block = { kind: "block", at, end: body.kind === "block" ? body.end : at, body: [rest] };
  finishNested(frame, at, block, () => true);
  parent.emit({ op: "spawn", at, run: functionValue(frame.key), args: index ? [null] : [], many: true, joins: true });
}

function indexOf(init: Stmt | undefined): string | undefined {
  if (init?.kind === "declare") return init.declarations[0]?.name;
  return init?.kind === "expr" && init.expr.kind === "assign" && init.expr.left.kind === "name"
    ? init.expr.left.name
    : undefined;
}

function privatize(frame: Frame, text: string, { at, body }: Directive): void {
  const names = [...text.matchAll(PRIVATE)].flatMap((match) => (match[1] ?? match[2]).match(/\w+/g) ?? []);
  const index = body?.kind === "loop" && body.init?.kind === "expr" ? indexOf(body.init) : undefined;
  for (const name of index ? [...names, index] : names) {
    const { type } = evaluate(frame.scratch(), { kind: "name", at, name });
    const root = frame.addVariable(name, at, type);
    frame.variables[frame.variables.length - 1].reassigned = true;
    frame.bind(name, root, objectAt(root, type));
  }
}
