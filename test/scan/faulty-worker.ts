import path from "node:path";
import processUnit from "../../src/scan/front-end/worker.js";

/** The real worker, but for the units whose names ask it to fail. */
export default function processOrFail(task) {
  const name = path.basename(task.unit.file);
  const outcome = processUnit(task);
  if (name.endsWith("exits.c")) process.exit(3);
  for (const hoard = []; name.endsWith("hoards.c"); ) hoard.push(new Array(10_000).fill(hoard.length));
  return outcome;
}
