import assert from "node:assert";
import path from "node:path";
import process from "node:process";
import processUnit from "#worker";

/** The real worker, but for the units whose names ask it to fail. */
export default function processOrFail(task) {
  const name = path.basename(task.unit.file);
  const outcome = processUnit(task);
  if (name.endsWith("crashes.c")) return new Promise(() => process.nextTick(() => assert.fail("crash")));
  for (const hoard = []; name.endsWith("hoards.c"); ) hoard.push(new Array(10_000).fill(hoard.length));
  return outcome;
}
