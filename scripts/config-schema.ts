// Writes schemas/config.schema.json from the schema that loading checks. A test fails while the two differ.
import { writeFileSync } from "node:fs";
import { configSchema } from "../src/config/schema.js";
import { ruleNames } from "../src/rules/catalog/index.js";

/** Whatever fits on a line stays on one. */
function format(value: unknown, indent: string): string {
  const compact = JSON.stringify(value, null, 1).replace(/\n */g, " ");
  if (typeof value !== "object" || value === null || indent.length + compact.length <= 100) return compact;
  const isList = Array.isArray(value);
  const lines = Object.entries(value).map(
    ([key, item]) => `${indent}  ${isList ? "" : `${JSON.stringify(key)}: `}${format(item, `${indent}  `)}`,
  );
  return `${isList ? "[" : "{"}\n${lines.join(",\n")}\n${indent}${isList ? "]" : "}"}`;
}

const heading = { $schema: "http://json-schema.org/draft-07/schema#", title: "lockscope.config.json" };
const text = format({ ...heading, ...configSchema(ruleNames) }, "");
writeFileSync(new URL("../schemas/config.schema.json", import.meta.url), `${text}\n`);
