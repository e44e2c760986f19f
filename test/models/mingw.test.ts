// MinGW's headers define SAL away and rename calls, and none of that may change a result.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { databaseOf } from "../support/project.js";
import { scanSources } from "../support/scan-sources.js";

const HEADERS = "/usr/share/mingw-w64/include";
const CASES = new URL("../cases/", import.meta.url);
const skip = !existsSync(HEADERS) && "needs Debian's mingw-w64-common";

function windowsCases() {
  const folders = readdirSync(CASES).flatMap((group) =>
    readdirSync(new URL(group, CASES)).map((name) => new URL(`${group}/${name}/`, CASES)),
  );
  const read = (folder) => readdirSync(folder).map((name) => [name, readFileSync(new URL(name, folder), "utf8")]);
  return folders
    .map(read)
    .filter((files) => files.some(([, text]) => text.includes("<windows.h>")))
    .map(Object.fromEntries);
}

async function findings(sources, flags) {
  const units = Object.keys(sources).filter((name) => !name.endsWith(".h"));
  const database = databaseOf(units, `--target=x86_64-w64-mingw32 ${flags}`);
  return (await scanSources({ ...sources, "compile_commands.json": database })).findings;
}

test("the Win32 cases give the same findings with MinGW's headers and with none", { skip }, async () => {
  let compared = 0;
  for (const sources of windowsCases()) {
    const without = await findings(sources, "-nostdinc");
    assert.deepEqual(await findings(sources, `-I${HEADERS}`), without);
    compared += without.length;
  }
  assert.ok(compared > 0);
});
