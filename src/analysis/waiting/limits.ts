/** Calls between a held lock and a sleep or wait that is worth a note. A wait that cannot end has no such limit. */
export const MAX_NOTE_DEPTH = 3;

/** Levels of callers in which a loop around a wait is looked for. */
export const MAX_WRAPPER_DEPTH = 4;

/** Branches just before a wait that count as its condition. */
export const MAX_CONDITION_BRANCHES = 4;
