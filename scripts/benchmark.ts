// Measures the built command on a project. docs/performance.md explains each part.
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir, totalmem } from "node:os";
import { join } from "node:path";
import { Command, InvalidArgumentError, Option } from "commander";
import { Benchmark, PARTS, type Part, type Settings } from "./benchmark/parts.js";

function count(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("It must be a whole number above zero.");
  return Number(text);
}

const command = new Command("benchmark")
  .argument("<folder>", "a project with a compile_commands.json at its top")
  .addOption(new Option("--parts <part...>", "what to measure").choices(PARTS).default(PARTS))
  .option("--clang <command>", "the Clang to compare with", "clang-19")
  .option("--sample <units>", "about how many units Clang reads", count, 30)
  .option("--runs <count>", "how often to repeat the warm, edit and small parts", count, 5)
  .parse();
const { parts, ...options } = command.opts<{ parts: Part[] } & Pick<Settings, "clang" | "sample" | "runs">>();

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "lockscope-benchmark-")));
try {
  const benchmark = new Benchmark({ ...options, project: realpathSync(command.args[0]), scratch });
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  console.log(
    `machine: ${availableParallelism()} cores of ${cpus()[0]?.model}, ${memory}, Node ${process.versions.node}`,
  );
  for (const part of PARTS) if (parts.includes(part)) console.log(`${part}: ${await benchmark[part]()}`);
} catch (error) {
  console.error(`benchmark: ${(error as Error).message}`);
  process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
