// Runs the preprocessor's property tests for longer, on new seeds.
import { Command } from "commander";
import fc from "fast-check";
import { agreesWithGcc, ignoresEarlierUnits, survivesDebris } from "../test/preprocess/properties.js";

const options = new Command("fuzz-preprocessor")
  .option("--seconds <n>", "how long to try each property", Number, 60)
  .option("--seed <n>", "repeats an earlier run", Number, Date.now() % 2 ** 31)
  .parse()
  .opts<{ seconds: number; seed: number }>();

const properties: Record<string, fc.IProperty<unknown[]>> = { agreesWithGcc, ignoresEarlierUnits, survivesDebris };
for (const [name, property] of Object.entries(properties)) {
  const limits = { numRuns: Number.MAX_SAFE_INTEGER, interruptAfterTimeLimit: 1000 * options.seconds };
  const result = fc.check(property, { seed: options.seed, ...limits });
  console.log(`${name}: ${result.numRuns} cases, ${result.numSkips} more that gcc rejects, seed ${options.seed}`);
  if (!result.failed) continue;
  console.log(result.counterexample, result.errorInstance);
  process.exitCode = 1;
}
