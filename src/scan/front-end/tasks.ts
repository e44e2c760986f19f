import type { PathMapping, Unit } from "../../ir/unit.js";
import type { Library } from "../../models/library.js";

/** What every unit of a scan is processed with. */
export interface FrontEndSetup {
  root: string;
  /** The user's models, which come after the built-in ones. */
  libraries: Library[];
  /** Generated unity and precompiled-header files include others by absolute paths, which need mapping too. */
  pathMap: PathMapping[];
  cacheDir: string | undefined;
  unitSeconds: number;
  /** The memory of the scan's FragmentClaims. */
  claims: SharedArrayBuffer;
}

export interface UnitTask {
  unit: Unit;
  index: number;
  /** Where the unit's record is cached. */
  key: string | undefined;
  /** Fragments to lower whoever has claimed them. */
  required: string[];
}

/** Milliseconds in each step, and counts of fragments. */
export interface UnitCosts {
  preprocess: number;
  parse: number;
  /** A part of `parse`. */
  treeSitter: number;
  lower: number;
  store: number;
  fragmentsParsed: number;
  headersFromCache: number;
}

export function noCosts(): UnitCosts {
  return { preprocess: 0, parse: 0, treeSitter: 0, lower: 0, store: 0, fragmentsParsed: 0, headersFromCache: 0 };
}

export type UnitOutcome =
  | { record: Uint8Array; costs: UnitCosts; cacheFailure?: string }
  /** `failure` is a clause that gives the cause. `outOfStack`: the unit may yet succeed on a thread with a larger stack. */
  | { failure: string; outOfStack?: boolean };
