import type { Fix } from "../../ir/finding.js";
import type { Sources } from "../source-file.js";
import { addRelease } from "./add-release.js";
import type { Edit } from "./edit.js";
import { nameGuard } from "./name-guard.js";

/** The edit that carries out a fix in the file of its place, if the source's form makes the mend certain. */
export function editFor(fix: Fix, sources: Sources): Edit | undefined {
  const source = sources.get(fix.place.file);
  const offset = source.offsetOf(fix.place.at);
  if (fix.kind === "name-guard") return nameGuard(source, offset);
  if (fix.release.file !== fix.place.file) return undefined;
  return addRelease(source, offset, source.offsetOf(fix.release.at));
}
