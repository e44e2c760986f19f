import assert from "node:assert/strict";
import type { Finding } from "../../src/ir/finding.js";
import { lineOf } from "../../src/ir/place.js";
import type { Files } from "./project.js";

const MARK = /\b(expect-one|expect|allow): *([a-z-]+(?:, *[a-z-]+(?![a-z:-]))*)/g;

export function siteOf({ place, rule }: Finding): string {
  return `${place.file}:${lineOf(place.at)} ${rule}`;
}

/**
 * Compares the findings that are not suppressed with the marks in trailing comments:
 * - `expect: RULE` must be reported on its line;
 * - `expect-one: RULE` must be reported on at least one of the lines so marked;
 * - `allow: RULE` may be reported.
 */
export function assertMarks(sources: Files, findings: Finding[], isJudged = (rule: string) => Boolean(rule)): void {
  const marked = new Set<string>();
  const wanted = new Map<string, string[]>();
  for (const [file, text] of Object.entries(sources)) {
    String(text)
      .split("\n")
      .forEach((line, index) => {
        for (const [, kind, rules] of line.matchAll(MARK)) {
          for (const rule of rules.split(/, */).filter(isJudged)) {
            const site = `${file}:${index + 1} ${rule}`;
            const group = kind === "expect-one" ? rule : site;
            marked.add(site);
            if (kind !== "allow") wanted.set(group, [...(wanted.get(group) ?? []), site]);
          }
        }
      });
  }
  const open = findings.filter(({ rule, suppression }) => !suppression && isJudged(rule));
  const found = new Set(open.map(siteOf));
  const missed = [...wanted.values()].filter((sites) => !sites.some((site) => found.has(site)));
  const unexpected = open.filter((finding) => !marked.has(siteOf(finding)));
  const problems = [
    ...missed.map((sites) => `missed     ${sites.join(" or ")}`),
    ...unexpected.map((finding) => `unexpected ${siteOf(finding)}: ${finding.message}`),
  ];
  assert.ok(problems.length === 0, problems.join("\n"));
}
