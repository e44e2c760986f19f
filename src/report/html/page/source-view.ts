import { PAGE_CONTEXT_LINES } from "../../limits.js";
import type { PageFile, PageRemark } from "../data.js";
import { html, withCode, type Child } from "./dom.js";

export interface Callout extends PageRemark {
  label: string;
}

/** The source around each callout, with the callout under its line. Those that run down one file share a listing. */
export function sourceView(callouts: Callout[], files: PageFile[]): HTMLElement[] {
  const runs: Callout[][] = [];
  for (const callout of callouts) {
    const last = runs.at(-1)?.at(-1);
    const continues = last?.spot[0] === callout.spot[0] && last.spot[1] <= callout.spot[1];
    if (continues && last.depth === callout.depth) runs.at(-1)!.push(callout);
    else runs.push([callout]);
  }
  return runs.map((run) => listing(run, files[run[0].spot[0]]));
}

function listing(run: Callout[], file: PageFile): HTMLElement {
  const rows: Child[] = [];
  let next = 0;
  for (const { spot } of run) {
    const first = Math.max(spot[1] - PAGE_CONTEXT_LINES, next);
    if (next > 0 && first > next) rows.push(html("div", { class: "gap", "aria-hidden": "true" }, "⋮"));
    for (next = first; next <= spot[1] + PAGE_CONTEXT_LINES; next++) {
      const here = run.filter((callout) => callout.spot[1] === next);
      if (next in file.lines) rows.push(sourceLine(next, file.lines[next], here[0]));
      rows.push(...here.map(calloutRow));
    }
  }
  const caption = html("figcaption", {}, `${file.name}:${run[0].spot[1]}`);
  const figure = html("figure", { class: "listing" }, caption, html("div", { class: "code" }, ...rows));
  figure.style.setProperty("--depth", String(Math.min(run[0].depth ?? 0, 6)));
  return figure;
}

function sourceLine(line: number, text: string, callout: Callout | undefined): HTMLElement {
  const [, , start, end] = callout?.spot ?? [0, 0, 0, 0];
  const marked = end > start && html("mark", {}, text.slice(start, end));
  return html(
    "div",
    { class: callout ? "line hit" : "line" },
    html("span", { class: "number" }, String(line)),
    html("code", {}, text.slice(0, start), marked, text.slice(end)),
  );
}

function calloutRow({ label, message }: Callout): HTMLElement {
  return html("p", { class: "callout" }, html("b", {}, label), html("span", {}, ...withCode(message, "'")));
}
