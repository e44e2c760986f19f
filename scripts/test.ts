// Runs every test but the browser's. Node 20's test runner takes no globs.
import { spawnSync } from "node:child_process";
import glob from "fast-glob";

const files = glob.sync("test/**/*.test.ts", { ignore: ["test/browser/**"] }).sort();
const args = ["--import", "tsx", "--test", "--test-reporter=spec", "--test-concurrency=2", ...files];
process.exitCode = spawnSync(process.execPath, args, { stdio: "inherit" }).status ?? 1;
