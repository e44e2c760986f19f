import { InputError } from "../../ir/notice.js";
import { ruleCatalog, ruleInfo } from "../../rules/catalog/index.js";
import { groupBy } from "../collections.js";
import { printable } from "../printable.js";
import { helpText, numbersOf } from "../rule-help.js";
import { wrapped } from "../words.js";

export function explainRule(id: string): string {
  const rule = ruleInfo(id);
  if (!rule) throw new InputError(`there is no rule '${printable(id)}'`);
  const facts = [rule.level, `${rule.onByDefault ? "on" : "off"} by default`];
  return `${rule.id} (${[...facts, ...numbersOf(rule)].join(", ")})\n\n${wrapped(helpText(rule))}\n`;
}

export function listRules(): string {
  const width = Math.max(...ruleCatalog.map((rule) => rule.id.length));
  const groups = [...groupBy(ruleCatalog, (rule) => rule.group)].map(([group, rules]) => {
    const rows = rules.map(({ id, level, onByDefault, summary }) => {
      return `  ${id.padEnd(width)}  ${(onByDefault ? level : "off").padEnd("warning".length)}  ${summary}\n`;
    });
    return `${group}\n${rows.join("")}`;
  });
  return groups.join("\n");
}
