import type { Clause, SuppressedRange } from "../../ir/clauses.js";
import type { Tokens } from "../../ir/tokens.js";

/**
 * What clauses belong to.
 * - `leading`: the innermost declaration that holds the token after them, as in SAL.
 * - `trailing`: the innermost declarator or class that holds the token before them, as with an attribute.
 * - `alone`: nothing. They are a statement, a member or a file-scope item, and a `;` after them is lifted too.
 */
export type Placement = "leading" | "trailing" | "alone";

export interface LiftedClauses {
  /** The index, among the remaining tokens, of the token that they stood before. It may be the tokens' length. */
  before: number;
  placement: Placement;
  clauses: Clause[];
}

export interface OpenMpPragma {
  before: number;
  at: number;
  /** The tokens after `omp`. */
  words: string[];
}

/** Both lists ascend by `before`. */
export interface Lifted {
  /** Without annotations and pragmas. Other attributes stay. It is the input itself if nothing was lifted. */
  tokens: Tokens;
  annotations: LiftedClauses[];
  openmp: OpenMpPragma[];
  suppressions: SuppressedRange[];
}
