import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

/** The built entry point, which `npm test` bundles first. */
export const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

export interface Finished {
  code: number | null;
  signal: string | null;
  stdout: string;
  stderr: string;
}

export function startCli(cwd: string, args: string[], launcher: string[] = []) {
  const [program, ...words] = [...launcher, process.execPath, CLI, ...args];
  const child = spawn(program, words, { cwd, env: { ...process.env, FORCE_COLOR: "0" } });
  const printed = { stdout: "", stderr: "" };
  child.stdout.setEncoding("utf8").on("data", (text) => (printed.stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (printed.stderr += text));
  const finished = new Promise<Finished>((resolve, reject) => {
    child.on("error", reject).on("close", (code, signal) => resolve({ code, signal, ...printed }));
  });
  return { child, finished };
}

export function runCli(cwd: string, ...args: string[]): Promise<Finished> {
  return startCli(cwd, args).finished;
}

/** The run in a folder's SARIF log. */
export function readRun(folder: string, name = "lockscope.sarif") {
  return JSON.parse(readFileSync(path.join(folder, name), "utf8")).runs[0];
}
