import type { Level } from "../../ir/finding.js";
import { conditionVariableRules } from "./condition-variables.js";
import { contractRules } from "./contracts.js";
import { dataRules } from "./data.js";
import { lifetimeRules } from "./lifetime.js";
import { orderRules } from "./order.js";
import { pairingRules } from "./pairing.js";
import type { RuleInfo } from "./rule-info.js";
import { MSVC_MEANINGS, UNDOCUMENTED_MSVC_NUMBERS } from "./taxonomies.js";

export type { RuleInfo } from "./rule-info.js";

export const ruleCatalog: readonly RuleInfo[] = [
  ...pairingRules,
  ...contractRules,
  ...dataRules,
  ...orderRules,
  ...conditionVariableRules,
  ...lifetimeRules,
];

/** Every name that flags and configuration accept: ids, then MSVC numbers. */
export const ruleNames: readonly string[] = [
  ...ruleCatalog.map((rule) => rule.id),
  ...Object.keys(MSVC_MEANINGS),
  ...UNDOCUMENTED_MSVC_NUMBERS,
];

export function ruleInfo(id: string): RuleInfo | undefined {
  return ruleCatalog.find((rule) => rule.id === id);
}

/** The ids that a name stands for. An MSVC number (`C26110`, `c26110` or `26110`) can stand for several. */
export function rulesNamed(idOrNumber: string): string[] {
  const name = canonicalName(idOrNumber);
  return ruleCatalog.filter((rule) => rule.id === name || rule.msvc.some((each) => each === name)).map(({ id }) => id);
}

/** True also of the undocumented MSVC numbers, which stand for no rule. */
export function isRuleName(idOrNumber: string): boolean {
  return ruleNames.includes(canonicalName(idOrNumber));
}

/** The rules that a profile runs, with their levels. MSVC has no notes, so its profile raises them to warnings. */
export function profileRules(profile: "default" | "msvc"): Map<string, Level> {
  if (profile === "default") {
    return new Map(ruleCatalog.filter((rule) => rule.onByDefault).map(({ id, level }) => [id, level]));
  }
  const numbered = ruleCatalog.filter((rule) => rule.msvc.length > 0);
  return new Map(numbered.map(({ id, level }) => [id, level === "note" ? "warning" : level]));
}

function canonicalName(name: string): string {
  return name.replace(/^c?(?=\d+$)/i, "C");
}
