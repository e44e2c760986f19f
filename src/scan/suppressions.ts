import path from "node:path";
import { skim } from "../compdb/include-lines.js";
import type { SuppressedRange } from "../ir/clauses.js";
import type { Finding } from "../ir/finding.js";
import { lineOf, type FileName } from "../ir/place.js";
import { rulesNamed } from "../rules/catalog/index.js";
import { readIgnoreComments } from "./ignore-comments.js";

/** Marks the findings that an ignore comment or one of the front end's ranges covers. */
export function applySuppressions(findings: Finding[], ranges: SuppressedRange[], root: string): Finding[] {
  const byFile = new Map<FileName, SuppressedRange[]>();
  for (const file of new Set(findings.map(({ place }) => place.file))) {
    byFile.set(file, readIgnoreComments(file, skim(path.resolve(root, file))));
  }
  for (const range of ranges) byFile.get(range.file)?.push(range);
  return findings.map((finding) => {
    const range = byFile.get(finding.place.file)?.find((each) => covers(each, finding));
    if (!range || finding.suppression) return finding;
    return { ...finding, suppression: range.justification ? { justification: range.justification } : {} };
  });
}

function covers({ fromLine, toLine, rules }: SuppressedRange, { place, rule }: Finding): boolean {
  const line = lineOf(place.at);
  return line >= fromLine && line <= toLine && rules.some((name) => rulesNamed(name).includes(rule));
}
