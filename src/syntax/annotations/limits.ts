/** Brackets and operators nested in one annotation. */
export const MAX_ANNOTATION_DEPTH = 100;

/** Names that the braces of one LockLint note may expand to. */
export const MAX_NOTE_NAMES = 10_000;
