import type { Analysis } from "../analysis/index.js";
import type { Finding, Level } from "../ir/finding.js";
import type { Notice } from "../ir/notice.js";
import { comparePlaces, compareText } from "../ir/place.js";
import { allRules } from "./all.js";
import { applyOptOuts } from "./opt-outs.js";
import { ruleInfo } from "./catalog/index.js";

export { describeFunction } from "./describe-function.js";
export { lockMapOf } from "./lock-map.js";

/** The findings of the enabled rules, sorted by place and rule. A level that the user has set wins over a finding's own. */
export function runRules(analysis: Analysis, enabled: ReadonlyMap<string, Level>): Finding[] {
  const findings = new Map<string, Finding>();
  for (const { id, run } of allRules) {
    const level = enabled.get(id);
    if (!level) continue;
    for (const report of run(analysis)) {
      // A function that is read under several configurations gives its findings once for each.
      const key = [report.place.file, report.place.at, id, report.subject].join("\0");
      if (!findings.has(key))
        findings.set(key, {
          ...report,
          rule: id,
          level: level === ruleInfo(id)?.level ? (report.level ?? level) : level,
        });
    }
  }
  const sorted = withoutSymptoms([...findings.values()]).sort(
    (a, b) => comparePlaces(a.place, b.place) || compareText(a.rule, b.rule) || compareText(a.subject, b.subject),
  );
  return applyOptOuts(analysis, sorted);
}

export function omissionsOf(analysis: Analysis, enabled: ReadonlyMap<string, Level>): Notice[] {
  return allRules.flatMap(({ id, omitted }): Notice[] => {
    const count = enabled.has(id) ? (omitted?.(analysis) ?? 0) : 0;
    return count > 0
      ? [{ kind: "notes-omitted", message: `${count} notes of ${id} were left out, as too many to read.` }]
      : [];
  });
}

/** A lock that is destroyed while held is never released either, but that is one defect. */
function withoutSymptoms(findings: Finding[]): Finding[] {
  const keyOf = ({ place, function: name, subject }: Finding): string => [place.file, name, subject].join("\0");
  const destroyed = new Set(findings.filter(({ rule }) => rule === "destroy-while-held").map(keyOf));
  return findings.filter((finding) => finding.rule !== "lock-leak" || !destroyed.has(keyOf(finding)));
}
