import type { LockMap } from "../../ir/finding.js";
import { printable } from "../printable.js";
import { edgesOf, locksInCycles } from "./graph.js";

const CYCLE_COLOR = "#c62828";
/** An underscore is emphasis only at the edge of a word. */
const MERMAID_MARKUP = /[^\p{L}\p{N} _.]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu;

export function lockMapDot(map: LockMap): string {
  const edges = edgesOf(map);
  const inCycles = locksInCycles(edges);
  const style = (inCycle: boolean): string => (inCycle ? `, color="${CYCLE_COLOR}", penwidth=2` : "");
  const statements = [
    "rankdir=LR;",
    "node [shape=box, style=rounded];",
    ...map.locks.map(({ name, kind }, index) => {
      return `n${index} [label="${dotText(name)}\\n${dotText(kind)}"${style(inCycles.has(index))}];`;
    }),
    ...edges.map(({ from, to, nesting, inCycle }) => {
      return `n${from} -> n${to} [label="${dotText(map.nestings[nesting].function)}"${style(inCycle)}];`;
    }),
  ];
  return `digraph locks {\n${indented(statements)}}\n`;
}

export function lockMapMermaid(map: LockMap): string {
  const edges = edgesOf(map);
  const inCycles = [...locksInCycles(edges)].map((index) => `n${index}`);
  const cycleEdges = edges.flatMap((edge, index) => (edge.inCycle ? index : []));
  const cycleStyles = [
    `classDef cycle stroke:${CYCLE_COLOR},stroke-width:2px`,
    `class ${inCycles.join(",")} cycle`,
    `linkStyle ${cycleEdges.join(",")} stroke:${CYCLE_COLOR},stroke-width:3px`,
  ];
  const statements = [
    ...map.locks.map(({ name }, index) => `n${index}["${mermaidText(name)}"]`),
    ...edges.map(({ from, to, nesting, inCycle }) => {
      return `n${from} ${inCycle ? "==>" : "-->"}|"${mermaidText(map.nestings[nesting].function)}"| n${to}`;
    }),
    ...(inCycles.length > 0 ? cycleStyles : []),
  ];
  return `flowchart LR\n${indented(statements)}`;
}

function indented(statements: string[]): string {
  return statements.map((statement) => `  ${statement}\n`).join("");
}

/** Graphviz reads entities, as well as backslashes, in a quoted label. */
function dotText(text: string): string {
  return printable(text).replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;");
}

/** Mermaid reads HTML, Markdown and directives in a label, so all but a few characters go as its entities. */
function mermaidText(text: string): string {
  return printable(text).replace(MERMAID_MARKUP, (each) => `#${each.codePointAt(0)};`) || " ";
}
