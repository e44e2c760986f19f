import type { Notice } from "../ir/notice.js";
import type { Unit } from "../ir/unit.js";

/** A notice from before the root is known. */
export interface Problem {
  kind: Notice["kind"];
  /** Absolute. */
  file: string;
  message: string;
}

/** What a database or a folder offers for analysis. */
export interface Sources {
  units: Unit[];
  problems: Problem[];
  /** The folders that hold the project's own files; the default root contains them all. */
  folders: string[];
  /** For each file of a unity build, the sources that it includes. */
  unityParts: Map<string, string[]>;
}
