import type { FileName, Position } from "./place.js";
import type { Language } from "./unit.js";

/**
 * Preprocessed tokens, as parallel arrays. A token from a macro's body has the position of the outermost
 * macro's name; a token from an argument keeps its own. A pragma appears as `__pragma ( … )`.
 */
export interface Tokens {
  text: string[];
  at: Position[];
  /** Where the tokens change file, ascending, from index 0. */
  files: { from: number; file: FileName }[];
}

/**
 * One file's share of a unit, parsed by itself. A header included at file scope, or in `extern "C"`, is a
 * fragment of its own. One included inside other brackets is part of its includer's fragment.
 */
export interface Fragment {
  /** A hash of the language, file names, tokens and positions: equal keys parse to equal declarations. */
  key: string;
  file: FileName;
  language: Language;
  tokens(): Tokens;
}
