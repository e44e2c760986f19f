import path from "node:path";
import type { PathMapping } from "../ir/unit.js";
import { isFile } from "./paths.js";

const SAMPLE_SIZE = 20;
const FOLDERS_ABOVE = 3;

/** The mapping under which most of the missing files are found at or above one of the given folders. */
export function suggestMapping(missing: string[], near: string[]): PathMapping | undefined {
  const step = Math.ceil(missing.length / SAMPLE_SIZE);
  const sample = missing.filter((_, index) => index % step === 0);
  const votes = new Map<string, { mapping: PathMapping; count: number }>();
  for (const to of new Set(near.flatMap(withAncestors))) {
    for (const file of sample) {
      const parts = file.split(/[\\/]/);
      const cut = parts.findIndex((_, index) => index > 0 && isFile(path.join(to, ...parts.slice(index))));
      if (cut < 0) continue;
      const from = parts.slice(0, cut).join("/") || "/";
      const vote = votes.get(`${from}=${to}`) ?? { mapping: { from, to }, count: 0 };
      votes.set(`${from}=${to}`, vote);
      vote.count++;
    }
  }
  return [...votes.values()].sort((a, b) => b.count - a.count)[0]?.mapping;
}

function withAncestors(folder: string): string[] {
  return Array.from({ length: FOLDERS_ABOVE + 1 }, (_, levels) => path.resolve(folder, "../".repeat(levels)));
}
