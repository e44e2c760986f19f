import type { Notice } from "../ir/notice.js";
import type { Library } from "../models/library.js";
import type { HeaderRequest, HeaderSearch, Resolution } from "./includes/search.js";
import type { Chunk } from "./output/chunk.js";

export interface Inclusion extends HeaderRequest {
  at: number;
  /** `#import`, which includes a file at most once. */
  once: boolean;
  /** The last answer, and whose it was: most units of a project search the same folders. */
  search: HeaderSearch | undefined;
  resolution: Resolution | undefined;
}

export function inclusionOf({ name, angled, next }: HeaderRequest, at: number, once: boolean): Inclusion {
  return { name, angled, next, at, once, search: undefined, resolution: undefined };
}

/**
 * All that came of one run of a file, apart from changes to macros. A run ends at an `#include`, at a
 * `#define` that turns a library on, or at the end of the file.
 */
export interface Segment {
  chunk: Chunk | undefined;
  inclusion: Inclusion | undefined;
  libraries: Library[] | undefined;
  /** The token that the next run starts at; -1 at the end of the file. */
  resumesAt: number;
  /** It holds `#pragma once`. */
  once: boolean;
  /** Each `__has_include`, with its answer. */
  headerTests: { request: HeaderRequest; found: boolean }[] | undefined;
  notices: Notice[] | undefined;
  /** The work that expanding it took, so that a replay counts against the limits like a first run. */
  steps: number;
}
