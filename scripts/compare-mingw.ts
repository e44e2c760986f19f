// Fails unless each Win32 case gives the same findings with MinGW's headers on the include path and with none.
// usage: tsx scripts/compare-mingw.ts [CASE_FOLDER...]     (needs Debian's mingw-w64-common; MINGW_INCLUDE overrides it)
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import glob from "fast-glob";
import { lineOf } from "../src/ir/place.js";
import { planScan, Scanner } from "../src/scan/index.js";

const HEADERS = process.env.MINGW_INCLUDE ?? "/usr/share/mingw-w64/include";
const INCLUDES_WIN32 = /#\s*include\s*<(windows|sal|concurrencysal|synchapi|process)\.h>/i;

function win32Cases(): string[] {
  const files = glob.sync("*/*/*", { cwd: join(import.meta.dirname, "../test/cases"), absolute: true });
  return [...new Set(files.filter((file) => INCLUDES_WIN32.test(readFileSync(file, "utf8"))).map(dirname))].sort();
}

async function findingsOf(folder: string, flags: string[]): Promise<string[]> {
  const work = mkdtempSync(join(tmpdir(), "lockscope-mingw-"));
  try {
    cpSync(folder, work, { recursive: true });
    const entries = glob
      .sync("**/*.{c,cc,cpp}", { cwd: work })
      .sort()
      .map((file) => ({
        directory: work,
        file,
        arguments: ["cc", "--target=x86_64-w64-mingw32", ...flags, "-c", file],
      }));
    writeFileSync(join(work, "compile_commands.json"), JSON.stringify(entries));
    const { findings } = await new Scanner(await planScan({ path: work, root: work, jobs: 0 })).scan();
    return findings.map(({ place, rule, message }) => `${place.file}:${lineOf(place.at)} ${rule} ${message}`);
  } finally {
    rmSync(work, { recursive: true });
  }
}

if (!existsSync(join(HEADERS, "windows.h"))) throw new Error(`${HEADERS} has no windows.h`);
const folders = process.argv.length > 2 ? process.argv.slice(2) : win32Cases();
let [compared, differences] = [0, 0];
for (const folder of folders) {
  const without = await findingsOf(folder, ["-nostdinc"]);
  const withHeaders = await findingsOf(folder, [`-I${HEADERS}`]);
  const lost = without
    .filter((finding) => !withHeaders.includes(finding))
    .map((finding) => `  only without headers: ${finding}`);
  const gained = withHeaders
    .filter((finding) => !without.includes(finding))
    .map((finding) => `  only with headers: ${finding}`);
  console.log([`${relative(".", folder)}: ${without.length} findings`, ...lost, ...gained].join("\n"));
  compared += without.length;
  differences += lost.length + gained.length;
}
console.log(`${folders.length} cases, ${compared} findings, ${differences} differences.`);
process.exitCode = differences > 0 || compared === 0 ? 1 : 0;
