import path from "node:path";
import { pathToFileURL } from "node:url";
import type { ArtifactLocation, PhysicalLocation, Region } from "sarif";
import { columnOf, lineOf, type FileName, type Place, type Position } from "../../ir/place.js";
import type { Sources } from "../source-file.js";

export const ROOT_ID = "SRCROOT";

export function artifactOf(file: FileName): ArtifactLocation {
  if (path.isAbsolute(file)) return { uri: pathToFileURL(file).href };
  // The round trip through UTF-8 replaces lone surrogates, on which encodeURIComponent throws.
  return { uri: Buffer.from(file).toString().split("/").map(encodeURIComponent).join("/"), uriBaseId: ROOT_ID };
}

export function folderUri(folder: string): string {
  return pathToFileURL(folder).href.replace(/\/?$/, "/");
}

export function regionOf(at: Position, length: number): Region {
  const line = Math.max(lineOf(at), 1);
  const column = Math.max(columnOf(at), 1);
  return { startLine: line, startColumn: column, endLine: line, endColumn: column + length };
}

export function physicalLocationOf({ file, at }: Place, sources: Sources): PhysicalLocation {
  return { artifactLocation: artifactOf(file), region: regionOf(at, sources.get(file).extentAt(at)) };
}
