import type { DeclaredFacts } from "../ir/declared.js";
import type { Level } from "../ir/finding.js";
import type { Library } from "../models/library.js";

export type RuleSetting = Level | "off";

export type Profile = "default" | "msvc";

/** A configuration file's content, checked, with every default filled in. */
export interface Config {
  /** By rule id or MSVC number, as written and in the file's order. */
  rules: Record<string, RuleSetting>;
  profile: Profile;
  /** Globs, relative to the scan's root. An empty `include` means every file. */
  include: string[];
  exclude: string[];
  /** Define `__lock_lint`. */
  lockLint: boolean;
  libraries: Library[];
  declared: DeclaredFacts;
}

export function defaultConfig(): Config {
  return {
    rules: {},
    profile: "default",
    include: [],
    exclude: [],
    lockLint: false,
    libraries: [],
    declared: { order: [], guards: [], readOnly: [], singleInstances: [], roots: [], targets: {} },
  };
}
