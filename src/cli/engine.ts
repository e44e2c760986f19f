/**
 * A scan runs a great deal of code for a few seconds on each thread. With V8's defaults, which suit long-lived
 * servers, the optimizing compiler takes as much CPU time as the scan itself, mostly by inlining.
 */
const FLAGS = ["--max-inlined-bytecode-size=40", "--interrupt-budget=250000", "--no-turbo-loop-peeling"];

/** Only the command does this: a library must leave its host's settings alone. */
export async function tuneEngine(): Promise<void> {
  // Later versions name their flags differently, and have a cheaper compiler of their own.
  if (process.versions.v8.startsWith("11.")) (await import("node:v8")).setFlagsFromString(FLAGS.join(" "));
}
