// Installs the committed package outside the checkout, from `npm pack` and from a git URL, and uses each copy.
// usage: tsx scripts/check-install.ts
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { readRun } from "../test/support/cli.js";
import { makeFolder } from "../test/support/project.js";

const checkout = fileURLToPath(new URL("..", import.meta.url));

const USER_CODE = `import { scan, type Finding } from "lockscope";
const findings: Finding[] = (await scan({ path: "node_modules/lockscope/samples", jobs: 2 })).findings;
console.log(findings.length);
// @ts-expect-error This line compiles only if the types are missing.
export const wrong = () => scan({ jobs: "two" });
`;

function run(cwd: string, program: string, ...args: string[]): string {
  return execFileSync(program, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] }).trim();
}

function check(name: string, source: string): void {
  const user = makeFolder({ "package.json": '{ "type": "module", "private": true }', "user.ts": USER_CODE });
  run(user, "npm", "install", "--no-audit", "--no-fund", source);
  const lockscope = (...args: string[]) => run(user, "npx", "--no-install", "lockscope", ...args);
  lockscope("scan", "node_modules/lockscope/samples", "-j", "2", "--html", "report.html");
  const { results } = readRun(user);
  assert.ok(results.length > 0, "the sample has findings");
  assert.match(lockscope("explain", "lock-leak"), /lock-leak/);

  const tsc = path.join(clone, "node_modules/typescript/bin/tsc");
  run(user, process.execPath, tsc, "--strict", "--module", "nodenext", "--target", "es2022", "user.ts");
  assert.equal(run(user, process.execPath, "user.js"), String(results.length));
  console.log(`${name}: the command and the typed library each give ${results.length} findings`);
}

const clone = makeFolder();
run(clone, "git", "clone", "--quiet", checkout, ".");
run(clone, "npm", "ci", "--no-audit", "--no-fund");
check("npm pack", path.join(clone, run(clone, "npm", "pack", "--silent").split("\n").at(-1)!));
check("git URL", `git+${pathToFileURL(clone)}`);
