// Scans the sample with the bundled command, and saves the bytecode of all the functions that ran.
import { writeFileSync } from "node:fs";
import path from "node:path";
import { BYTECODE_FILE, loadProgram } from "../src/cli/load-program.js";
import { makeFolder } from "../test/support/project.js";

const dist = new URL("../dist/", import.meta.url);
const { main, script } = loadProgram(dist);
const scratch = makeFolder();
process.exitCode = await main(["scan", "samples", "--cache-dir", scratch, "-o", path.join(scratch, "log")]);
writeFileSync(new URL(BYTECODE_FILE, dist), script.createCachedData());
