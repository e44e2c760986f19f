import { LimitError } from "../ir/notice.js";

export const MAX_FILE_BYTES = 32 * 2 ** 20;
/** A position must fit in 32 bits. */
export const MAX_FILE_LINES = 1_000_000;
export const MAX_INCLUDE_DEPTH = 200;
export const MAX_INCLUDES_PER_UNIT = 1_000_000;
/** Tokens held at once for one macro call in the source: its result, and the arguments of the calls inside it. */
export const MAX_EXPANSION_TOKENS = 2_000_000;
/** A step is a macro call, or a token that one produces, also if it is expanded further. */
export const MAX_CALL_STEPS = 10_000_000;
export const MAX_UNIT_STEPS = 100_000_000;
/** Macro calls inside arguments, and brackets and operators inside an `#if`. */
export const MAX_NESTING = 500;
export const MAX_UNIT_TOKENS = 10_000_000;

/** Results kept for each run of a header. This and the rest bound memory and change no result. */
export const MAX_VARIANTS = 24;
/** Lists of include folders whose answers are kept. */
export const MAX_SEARCHES = 32;
/** Past this, all that was remembered is dropped before the next unit. */
export const MAX_REMEMBERED_BYTES = 320 * 2 ** 20;

export function limitPassed(name: string, limit: number, unit: string): LimitError {
  return new LimitError(`the ${name} limit of ${limit.toLocaleString("en-US")} ${unit} was passed`);
}
