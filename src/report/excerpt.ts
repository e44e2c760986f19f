import { columnOf, lineOf, type Position } from "../ir/place.js";
import { EXCERPT_WIDTH } from "./limits.js";
import { printable } from "./printable.js";
import type { SourceFile } from "./source-file.js";

const TAB = "    ";

/** A source line that is safe to show, in three parts: before, at and after a position. */
export type Excerpt = [before: string, marked: string, after: string];

export function excerptAt(source: SourceFile, at: Position): Excerpt | undefined {
  const line = source.line(lineOf(at));
  if (line === undefined) return undefined;
  const start = Math.max(columnOf(at) - 1, 0);
  const from = start < EXCERPT_WIDTH - 20 ? 0 : start - EXCERPT_WIDTH / 2;
  const to = from + EXCERPT_WIDTH;
  const end = Math.min(start + source.extentAt(at), to);
  return [
    (from > 0 ? "…" : "") + displayed(line.slice(from, start)),
    displayed(line.slice(start, end)),
    displayed(line.slice(end, to).trimEnd()) + (to < line.length ? "…" : ""),
  ];
}

export function displayed(code: string): string {
  return printable(code.replaceAll("\t", TAB));
}
