import type { ConfigurationOverride, ReportingDescriptor, Tool, ToolComponent } from "sarif";
import type { Level } from "../../ir/finding.js";
import { ruleCatalog, type RuleInfo } from "../../rules/catalog/index.js";
import { CWE_NAMES, MSVC_MEANINGS } from "../../rules/catalog/taxonomies.js";
import { helpMarkdown, helpText } from "../rule-help.js";

export const TOOL_NAME = "lockscope";

const CWE = { name: "CWE", index: 0 };
const MSVC = { name: "MSVC", index: 1 };

export function toolOf(version: string): Tool {
  return {
    driver: {
      name: TOOL_NAME,
      fullName: `${TOOL_NAME} ${version}`,
      version,
      semanticVersion: version,
      shortDescription: { text: "Finds lock and thread bugs in C and C++." },
      // Rules that did not run are listed too, so that a result's ruleIndex does not depend on the flags.
      rules: ruleCatalog.map(descriptorOf),
      supportedTaxonomies: [CWE, MSVC],
    },
  };
}

export function taxonomies(): ToolComponent[] {
  return [
    {
      name: CWE.name,
      organization: "MITRE",
      shortDescription: { text: "The Common Weakness Enumeration." },
      informationUri: "https://cwe.mitre.org/",
      isComprehensive: false,
      taxa: Object.entries(CWE_NAMES).map(([id, text]) => ({ id, shortDescription: { text } })),
    },
    {
      name: MSVC.name,
      organization: "Microsoft",
      shortDescription: { text: "The concurrency warnings of Visual Studio's code analysis." },
      isComprehensive: false,
      taxa: Object.entries(MSVC_MEANINGS).map(([id, text]) => ({ id, shortDescription: { text } })),
    },
  ];
}

/** How the rules that ran differ from the defaults. */
export function overridesOf(rules: ReadonlyMap<string, Level>): ConfigurationOverride[] {
  return ruleCatalog.flatMap((rule, index) => {
    const level = rules.get(rule.id);
    if (level === (rule.onByDefault ? rule.level : undefined)) return [];
    return { descriptor: { id: rule.id, index }, configuration: { enabled: level !== undefined, level } };
  });
}

function descriptorOf(rule: RuleInfo): ReportingDescriptor {
  const targets = [
    ...rule.cwe.map((number) => ({ id: String(number), toolComponent: CWE })),
    ...rule.msvc.map((id) => ({ id, toolComponent: MSVC })),
  ];
  return {
    id: rule.id,
    name: rule.id.replace(/(?:^|-)(\w)/g, (_, letter: string) => letter.toUpperCase()),
    shortDescription: { text: rule.summary },
    fullDescription: { text: `${rule.summary} ${rule.description}` },
    help: { text: helpText(rule), markdown: helpMarkdown(rule) },
    defaultConfiguration: { enabled: rule.onByDefault, level: rule.level },
    relationships: targets.map((target) => ({ target, kinds: ["relevant"] })),
    properties: {
      tags: ["concurrency", "correctness", ...rule.cwe.map((number) => `external/cwe/cwe-${number}`)],
      precision: rule.precision,
      "problem.severity": rule.level === "note" ? "recommendation" : rule.level,
    },
  };
}
