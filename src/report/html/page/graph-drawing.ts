import { graphlib, layout } from "@dagrejs/dagre";
import type { PageEdge, PageLock } from "../data.js";
import { svg } from "./dom.js";
import type { Scope } from "./graph-scope.js";
import { addressOf } from "./view.js";

const LABEL_LENGTH = 36;
/** Of the monospace fonts that the style sheet sets for names and for small labels. */
const NAME_CHARACTER_WIDTH = 7.9;
const SMALL_CHARACTER_WIDTH = 6.7;
const NODE_HEIGHT = 46;
const LABEL_HEIGHT = 16;
/** With more edges than this, only a cycle's are labelled. */
const LABELLED_EDGES = 12;

interface Point {
  x: number;
  y: number;
}

export function drawGraph(scope: Scope, locks: PageLock[], current: number | undefined): SVGSVGElement {
  const graph = new graphlib.Graph().setGraph({ rankdir: "LR", nodesep: 14, ranksep: 48, marginx: 20, marginy: 20 });
  const labelOf = (edge: PageEdge): string =>
    edge.inCycle || scope.edges.length <= LABELLED_EDGES ? cut(edge.function) : "";
  for (const lock of scope.locks) {
    const { name, kind } = locks[lock];
    const width = Math.max(cut(name).length * NAME_CHARACTER_WIDTH, cut(kind).length * SMALL_CHARACTER_WIDTH) + 28;
    graph.setNode(String(lock), { width, height: NODE_HEIGHT });
  }
  for (const edge of scope.edges) {
    const width = labelOf(edge) ? (labelOf(edge).length + 1) * SMALL_CHARACTER_WIDTH : 0;
    graph.setEdge(String(edge.from), String(edge.to), { width, height: width > 0 ? LABEL_HEIGHT : 0, labelpos: "c" });
  }
  layout(graph);

  const inCycles = new Set(scope.edges.filter((edge) => edge.inCycle).map((edge) => edge.from));
  // The first edges matter most, so they are drawn last, on top.
  const edges = scope.edges.toReversed().map((edge) => {
    const { points, x, y, width } = graph.edge(String(edge.from), String(edge.to));
    const title = `${edge.function} takes ${locks[edge.to].name} inside ${locks[edge.from].name}, at ${edge.place}`;
    return svg(
      "g",
      { class: edge.inCycle ? "edge cycle" : "edge" },
      svg("title", {}, title),
      svg("path", { d: curveThrough(points), "marker-end": edge.inCycle ? "url(#cycle-arrow)" : "url(#arrow)" }),
      labelOf(edge) && svg("rect", { x: x - width / 2, y: y - LABEL_HEIGHT / 2, width, height: LABEL_HEIGHT }),
      labelOf(edge) && svg("text", { x, y }, labelOf(edge)),
    );
  });
  const nodes = scope.locks.map((lock) => {
    const { x, y, width } = graph.node(String(lock));
    const classes = ["node", inCycles.has(lock) ? "cycle" : [], lock === current ? "current" : []].flat();
    return svg(
      "a",
      { class: classes.join(" "), href: addressOf("locks", lock) },
      svg("title", {}, locks[lock].name + (inCycles.has(lock) ? ", in a cycle" : "")),
      svg("rect", { x: x - width / 2, y: y - NODE_HEIGHT / 2, width, height: NODE_HEIGHT, rx: 8 }),
      svg("text", { x, y: y - 8, class: "name" }, cut(locks[lock].name)),
      svg("text", { x, y: y + 10 }, cut(locks[lock].kind)),
    );
  });
  const { width, height } = graph.graph();
  const frame = { viewBox: `0 0 ${width} ${height}`, width, role: "group", "aria-label": "Lock-order graph" };
  return svg("svg", frame, svg("defs", {}, arrow("arrow"), arrow("cycle-arrow")), ...edges, ...nodes);
}

/** The end of a name says the most, so namespaces go first. */
function cut(name: string): string {
  const label = name.split("::").slice(-2).join("::");
  return label.length > LABEL_LENGTH ? `…${label.slice(1 - LABEL_LENGTH)}` : label;
}

function arrow(id: string): SVGElement {
  const size = { markerWidth: 10, markerHeight: 10, markerUnits: "userSpaceOnUse" };
  return svg("marker", { id, ...size, refX: 9, refY: 5, orient: "auto" }, svg("path", { d: "M0 0L10 5L0 10z" }));
}

/** Rounds each bend between the middles of its two segments. */
function curveThrough(points: Point[]): string {
  const at = ({ x, y }: Point): string => `${x} ${y}`;
  const middle = (a: Point, b: Point): string => at({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 });
  const bends = points.slice(1, -1).map((point, index) => `Q${at(point)} ${middle(point, points[index + 2])}`);
  return `M${at(points[0])}L${middle(points[0], points[1])}${bends.join("")}L${at(points.at(-1)!)}`;
}
