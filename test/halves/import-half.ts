import { fileURLToPath, pathToFileURL } from "node:url";
import glob from "fast-glob";

/**
 * Registers every second test file, leaving out the browser's. `npm test` runs two processes and not one for each
 * file, because loading the analyzer takes longer than most files' tests.
 */
export async function importHalf(half: 0 | 1): Promise<void> {
  const cwd = fileURLToPath(new URL("..", import.meta.url));
  const files = glob.sync("**/*.test.ts", { cwd, ignore: ["browser/**"], absolute: true }).sort();
  for (const file of files.filter((_, index) => index % 2 === half)) await import(pathToFileURL(file).href);
}
