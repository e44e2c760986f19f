import { ruleExamples } from "../rules/catalog/examples/index.js";
import type { RuleInfo } from "../rules/catalog/index.js";

export function helpText(rule: RuleInfo): string {
  const { defect, correct } = ruleExamples[rule.id];
  const indented = (code: string): string => code.replace(/^(?=.)/gm, "    ");
  return [...explanationOf(rule), "Defect:", indented(defect), rule.remedy, indented(correct)].join("\n\n");
}

export function helpMarkdown(rule: RuleInfo): string {
  const { language, defect, correct } = ruleExamples[rule.id];
  const fenced = (code: string): string => `\`\`\`${language}\n${code}\n\`\`\``;
  return [...explanationOf(rule), "## Defect", fenced(defect), "## Correct", rule.remedy, fenced(correct)].join("\n\n");
}

/** What the rule is called elsewhere. */
export function numbersOf(rule: RuleInfo): string[] {
  return [...rule.cwe.map((number) => `CWE-${number}`), ...rule.msvc];
}

function explanationOf({ summary, description, reportedAt, silentFor }: RuleInfo): string[] {
  return [`${summary} ${description}`, `Reported at ${reportedAt}.`, `Not reported: ${silentFor}.`];
}
