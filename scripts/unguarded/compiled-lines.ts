import { loadProject } from "../../src/compdb/index.js";
import { lineOf } from "../../src/ir/place.js";
import { builtinLibraries } from "../../src/models/index.js";
import { Preprocessor } from "../../src/preprocess/index.js";
import { annotationMacros, threadSafetyAttributes } from "../../src/syntax/annotations/index.js";

/** For each unit, by its path from `root`, the lines that survive preprocessing. They count from 0. */
export async function compiledLines(root: string): Promise<Map<string, Set<number>>> {
  const { units } = await loadProject(root, { root });
  const preprocessor = new Preprocessor({
    root,
    libraries: builtinLibraries,
    annotationMacros,
    threadSafetyAttributes,
  });
  const lines = new Map<string, Set<number>>();
  for (const unit of units) {
    const main = preprocessor.run(unit).fragments.at(-1);
    if (main) lines.set(main.file, new Set(main.tokens().at.map((at) => lineOf(at) - 1)));
  }
  return lines;
}
