import type { Level } from "../../ir/finding.js";
import type { CweNumber, MsvcNumber } from "./taxonomies.js";

/** What users are told about a rule. Prose may hold `code spans`, and no other markup. */
export interface RuleInfo {
  /** Public, and never changed. */
  id: string;
  group: "Pairing" | "Contracts" | "Data" | "Order" | "Condition variables" | "Lifetime";
  level: Level;
  /** Whether the rule runs without `--enable`. */
  onByDefault: boolean;
  /** `medium` where the rule infers what the code meant, `very-high` where the code says so. */
  precision: "very-high" | "high" | "medium";
  /** One sentence. */
  summary: string;
  /** What goes wrong at run time. */
  description: string;
  reportedAt: string;
  /** The defect has several sides, and the order of files can decide which is reported. */
  hasSides?: true;
  /** What looks like the defect and is not reported. */
  silentFor: string;
  remedy: string;
  cwe: CweNumber[];
  msvc: MsvcNumber[];
}

/** The rules of one group, which are on by default and have no MSVC number unless they say otherwise. */
export function ruleGroup(
  group: RuleInfo["group"],
  rules: (Omit<RuleInfo, "group" | "onByDefault" | "msvc"> & Partial<Pick<RuleInfo, "onByDefault" | "msvc">>)[],
): RuleInfo[] {
  return rules.map((rule) => ({ group, onByDefault: true, msvc: [], ...rule }));
}
