// Attribute lists in either syntax. Those that concern locks are taken out, and the rest stay.
import type { Clause } from "../../ir/clauses.js";
import { readClangAttribute, threadSafetyAttributes } from "./clang.js";
import type { Output, Reader } from "./output.js";
import { applyGslSuppress } from "./pragmas.js";
import { closing, siteAt, type Span, split } from "./site.js";
import { readContextAttribute } from "./sparse.js";

/** Every name that is lifted, with and without `__` around it, and its plain form. */
const PLAIN_NAMES = new Map(
  [...threadSafetyAttributes, "context", "suppress"].flatMap(
    (name) =>
      [
        [name, name],
        [`__${name}__`, name],
      ] as const,
  ),
);

function readItem(output: Output, item: Span, listEnd: number): Clause[] | undefined {
  const { text } = output.input;
  const start = text[item.from + 1] === "::" ? item.from + 2 : item.from;
  const name = PLAIN_NAMES.get(text[start]);
  if (name === undefined) return undefined;
  const site = siteAt(output.input, start);
  if (name === "context") return readContextAttribute(site);
  if (name !== "suppress") return readClangAttribute(name, site);
  applyGslSuppress(output, site, listEnd);
  return [];
}

/** The list starts at `start`, and its two opening brackets at `open`. */
function liftList(output: Output, start: number, open: number): number | undefined {
  const { text } = output.input;
  if (text[open] !== text[open + 1]) return undefined;
  const close = closing(text, open + 1);
  let relevant = false;
  for (let index = open + 2; index < close && !relevant; index++) relevant = PLAIN_NAMES.has(text[index]);
  if (!relevant || text[close + 1] !== text[close]) return undefined;

  const end = close + 2;
  const items = split(text, { from: open + 2, to: close });
  const read = items.map((item) => readItem(output, item, end));
  const kept = items.filter((_, index) => !read[index]);
  if (kept.length === items.length) return undefined;
  output.keepUntil(start);
  output.attach(read.flatMap((clauses) => clauses ?? []));
  if (kept.length === 0) return output.drop(start, end);

  let from = open + 2;
  for (const item of kept) {
    // Each but the first keeps the comma before it.
    output.drop(from, item === kept[0] ? item.from : item.from - 1);
    from = item.to;
  }
  output.drop(from, close);
  return end;
}

export const attributeReaders: [string[], Reader][] = [
  [["__attribute__", "__attribute"], (output, index) => liftList(output, index, index + 1)],
  [["["], (output, index) => liftList(output, index, index)],
];
