import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import Ajv from "ajv-draft-04";
import addFormats from "ajv-formats";
import { makeFolder } from "../support/project.js";
import { REPOSITORY, runOf } from "./fixtures.js";

const GITHUB_RULES = [
  "GH1001.ProvideRequiredLocationProperties",
  "GH1002.InlineThreadFlowLocations",
  "GH1003.ProvideRequiredRegionProperties",
  "GH1004.ReviewArraysThatExceedConfigurableDefaults",
  "GH1005.LocationsMustBeRelativeUrisOrFilePaths",
  "GH1006.ProvideCheckoutPath",
  "GH1007.ProvideFullyFormattedMessageStrings",
];

const setting = (rule: string, value: string) =>
  `<Properties Key="${rule}.Options"><Property Key="RuleEnabled" Value="${value}"/></Properties>`;

// SARIF2006 would fetch every address in a log.
const OFFLINE = `<Properties>
${setting("SARIF2006.UrisShouldBeReachable", "Disabled")}
${GITHUB_RULES.map((rule) => setting(rule, "Error")).join("\n")}
</Properties>`;

const ajv = addFormats(new Ajv({ strict: false, allErrors: true }));
const validate = ajv.compile(JSON.parse(readFileSync(`${REPOSITORY}/schemas/sarif-schema-2.1.0.json`, "utf8")));

export function schemaErrors(log: string): string[] {
  return validate(JSON.parse(log)) ? [] : validate.errors!.map((error) => `${error.instancePath} ${error.message}`);
}

/** What Microsoft's validator calls an error, as "FILE RULE ARGUMENTS". It exits 0 either way. */
export function multitoolErrors(logs: Record<string, string>): string[] {
  const folder = makeFolder({ ...logs, "offline.xml": OFFLINE });
  const binary = createRequire(import.meta.url)("@microsoft/sarif-multitool");
  const flags = ["--config", "offline.xml", "--rule-kind", "Sarif;Ghas", "-o", "report.json"];
  const env = { ...process.env, DOTNET_SYSTEM_GLOBALIZATION_INVARIANT: "1" };
  execFileSync(binary, ["validate", ...Object.keys(logs), ...flags], { cwd: folder, env });
  return runOf(readFileSync(path.join(folder, "report.json"), "utf8"))
    .results.filter((result) => result.level === "error")
    .map(({ locations, ruleId, message }) => {
      const file = path.basename(locations![0].physicalLocation!.artifactLocation!.uri!);
      return `${file} ${ruleId} ${message.arguments?.join(" ")}`;
    });
}
