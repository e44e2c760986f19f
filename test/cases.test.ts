import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import { fileURLToPath } from "node:url";
import { checkMarks } from "./support/scan-sources.js";

const CASES = fileURLToPath(new URL("cases", import.meta.url));

for (const group of readdirSync(CASES)) {
  describe(`cases/${group}`, () => {
    for (const name of readdirSync(path.join(CASES, group))) {
      const folder = path.join(CASES, group, name);
      const sources = readdirSync(folder).map((file) => [file, readFileSync(path.join(folder, file), "utf8")]);
      test(name, async () => void (await checkMarks(Object.fromEntries(sources))));
    }
  });
}
