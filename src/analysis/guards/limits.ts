/** Accesses to a function's parameters that its callers answer for. The rest are judged where they stand. */
export const MAX_LENT_ACCESSES = 12;

/** Locks that a function is taken to expect of its callers. */
export const MAX_EXPECTED_LOCKS = 8;

/** Calls looked at in one search up the call graph. A search that runs out gives what it has found. */
export const MAX_CALLS_SEARCHED = 300;

/** Calls between an access and the caller that is blamed for not holding its lock. */
export const MAX_BLAME_DEPTH = 6;

/** Blocks followed from the test of a flag to the write that it decides. */
export const MAX_FLAG_BLOCKS = 64;
