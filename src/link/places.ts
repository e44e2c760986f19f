import type { Place } from "../ir/place.js";
import type { Procedure } from "./program.js";

export function placeOfOp({ facts }: Procedure, index: number): Place {
  return { file: facts.file, at: facts.ops[index].at };
}
