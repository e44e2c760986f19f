import type { RuleInfo } from "../rules/catalog/index.js";

export function helpText(rule: RuleInfo): string {
  return paragraphsOf(rule).join("\n\n");
}

export function helpMarkdown(rule: RuleInfo): string {
  return helpText(rule);
}

function paragraphsOf(rule: RuleInfo): string[] {
  return [
    `${rule.summary} ${rule.description}`,
    `Reported at ${rule.reportedAt}.`,
    `Not reported: ${rule.silentFor}.`,
    `To fix it: ${rule.remedy[0].toLowerCase()}${rule.remedy.slice(1)}`,
  ];
}

/** What the rule is called elsewhere. */
export function numbersOf(rule: RuleInfo): string[] {
  return [...rule.cwe.map((number) => `CWE-${number}`), ...rule.msvc];
}
