import type { Analysis } from "../analysis/index.js";
import type { Path } from "../ir/path.js";
import type { Procedure } from "../link/program.js";
import { spellData } from "../link/spelling.js";
import type { Report } from "./rule.js";
import { placeOfOp } from "./trace.js";

/** A finding about one lock at one op. `word` gets the names of the function and the lock. */
export function lockReport(
  { locks }: Analysis,
  procedure: Procedure,
  op: number,
  path: Path,
  word: (name: string, lock: string) => Pick<Report, "message" | "trace"> & Partial<Report>,
): Report {
  const lock = locks.spell(locks.resolve(path), procedure);
  const key = locks.classOf(path);
  const { name } = procedure.facts;
  return { place: placeOfOp(procedure, op), function: name, subject: key === undefined ? lock : spellData(key), related: [], ...word(name, lock) };
}
