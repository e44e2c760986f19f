/**
 * What the configuration declares about the program. Names are LockLint's: `global`, `file.c:static`,
 * `Type::member`, or a qualified function name.
 */
export interface DeclaredFacts {
  /** Each list is taken first to last. */
  order: string[][];
  guards: { lock: string; data: string[]; writesOnly?: boolean }[];
  readOnly: string[];
  /** Types with one instance, so that two of their locks are the same lock. */
  singleInstances: string[];
  /** Functions that are entered with no lock held, whoever else calls them. */
  roots: string[];
  /** Function pointers and the functions that they may hold. */
  targets: Record<string, string[]>;
}
