import type { Tokens } from "../../ir/tokens.js";
import { attributeReaders } from "./attributes.js";
import { clangReaders, undefinedClangReaders } from "./clang.js";
import type { Lifted } from "./lifted.js";
import { lockLintReaders } from "./locklint.js";
import { Output, type Reader } from "./output.js";
import { pragmaReaders, regionReaders } from "./pragmas.js";
import { readOtherSal } from "./sal-other.js";
import { salReaders, salWords } from "./sal.js";
import { sparseReaders, withoutRoundTrips } from "./sparse.js";

const MACRO_READERS = [...salReaders, ...regionReaders, ...lockLintReaders, ...clangReaders, ...sparseReaders];

/** Macros that must reach `liftAnnotations` unexpanded, whatever a header defines them as. */
export const annotationMacros: ReadonlySet<string> = new Set([
  ...MACRO_READERS.flatMap(([names]) => names),
  ...salWords,
]);

const READERS = new Map<string, Reader>(
  [...MACRO_READERS, ...undefinedClangReaders, ...attributeReaders, ...pragmaReaders].flatMap(([names, reader]) =>
    names.map((name) => [name, reader] as const),
  ),
);

const UNDERSCORE = "_".charCodeAt(0);

/** For each first character, a bit for each length that a reader's name has. Most tokens are ruled out by this. */
const LENGTHS = new Int32Array(128);
for (const name of READERS.keys()) LENGTHS[name.charCodeAt(0)] |= 1 << name.length;
LENGTHS[UNDERSCORE] = -1;

function scan(output: Output, from: number, to: number): void {
  const { text } = output.input;
  for (let index = from; index < to; index++) {
    const token = text[index];
    const first = token.charCodeAt(0);
    if (first >= LENGTHS.length || (LENGTHS[first] & (1 << token.length)) === 0) continue;
    const reader = READERS.get(token) ?? (first === UNDERSCORE ? readOtherSal : undefined);
    const next = reader?.(output, index);
    if (next !== undefined) index = next - 1;
  }
}

/** Takes annotations and pragmas out of the token stream. */
export function liftAnnotations(input: Tokens): Lifted {
  const output = new Output(input, scan);
  scan(output, 0, input.text.length);
  const tokens = output.finishTokens();
  const annotations = output
    .finishAnnotations()
    .map((lifted) => ({ ...lifted, clauses: withoutRoundTrips(lifted.clauses) }))
    .filter(({ clauses }) => clauses.length > 0);
  return { tokens, annotations, openmp: output.openmp, suppressions: output.suppressions.ranges };
}
