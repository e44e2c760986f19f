import { GRAPH_LOCKS, MAX_GRAPH_LOCKS } from "../../limits.js";
import { counted, formatNumber } from "../../words.js";
import type { PageEdge, PageLock } from "../data.js";
import { button, html, show } from "./dom.js";
import { drawGraph } from "./graph-drawing.js";
import { fit } from "./graph-scope.js";

const ZOOM_STEP = 1.3;
/** A graph shrinks to fit its frame only so far, and then scrolls. */
const SMALLEST_FIT = 0.7;
const LEGEND = "An arrow leads from a held lock to one taken inside it. Thick red arrows form a cycle.";

/** A graph of the first of some edges, with controls to zoom and to draw more of them. */
export function graphFigure(edges: PageEdge[], locks: PageLock[], current?: number): HTMLElement {
  const legend = html("span");
  const canvas = html("div", { class: "canvas" });
  let maxLocks: number;

  const draw = (size: number): void => {
    maxLocks = size;
    const scope = fit(edges, maxLocks);
    const drawing = drawGraph(scope, locks, current);
    const { width } = drawing.viewBox.baseVal;
    drawing.style.width = `clamp(${width * SMALLEST_FIT}px, 100%, ${width}px)`;
    const isWhole = scope.edges.length === edges.length;
    const share = `${formatNumber(scope.edges.length)} of ${counted(edges.length, "edge")}`;
    show(legend, LEGEND, !isWhole && ` This shows ${share}; each lock's page lists all of its own.`);
    show(canvas, drawing);
    more.hidden = isWhole || maxLocks >= MAX_GRAPH_LOCKS;
    requestAnimationFrame(() => centre(canvas));
  };
  const zoom = (factor: number): void => {
    const drawing = canvas.querySelector("svg")!;
    drawing.style.width = `${drawing.getBoundingClientRect().width * factor}px`;
    centre(canvas);
  };
  const more = button({}, () => draw(2 * maxLocks), "Draw more");
  const zoomOut = button({ "aria-label": "Zoom out" }, () => zoom(1 / ZOOM_STEP), "−");
  const zoomIn = button({ "aria-label": "Zoom in" }, () => zoom(ZOOM_STEP), "+");
  draw(GRAPH_LOCKS);
  return html("figure", { class: "graph" }, html("figcaption", {}, legend, more, zoomOut, zoomIn), canvas);
}

/** Scrolls to the lock that the graph is about: the selected one, else one of the first edge. */
function centre(canvas: HTMLElement): void {
  const node = canvas.querySelector(".current") ?? canvas.querySelector(".node")!;
  const { x, y, width, height } = node.getBoundingClientRect();
  const frame = canvas.getBoundingClientRect();
  canvas.scrollBy(x - frame.x + (width - frame.width) / 2, y - frame.y + (height - frame.height) / 2);
}
