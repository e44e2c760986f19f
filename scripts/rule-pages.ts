// Writes docs/rules from the rule catalog.
import { mkdirSync, writeFileSync } from "node:fs";
import { rulePages } from "../src/report/rule-pages.js";

const folder = new URL("../docs/rules/", import.meta.url);
mkdirSync(folder, { recursive: true });
for (const [name, text] of Object.entries(rulePages())) writeFileSync(new URL(name, folder), text);
