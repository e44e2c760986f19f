// LockLint's `NOTE(…)` and `_NOTE(…)`.
import type { ClauseBody, Mode, Subject } from "../../ir/clauses.js";
import { names, table } from "../../models/build.js";
import { parseExpression } from "./expression.js";
import { parseLintNames } from "./lint-names.js";
import type { Output, Reader } from "./output.js";
import { argumentsOf, clausesOf, isString, Malformed, type Site, siteAt, type Span } from "./site.js";

type Read = (note: Site) => ClauseBody;

/** The names from argument `first` to the end. */
function namesFrom(note: Site, first: number, needs: string): Subject[] {
  if (note.args.length <= first) throw new Malformed(`needs ${needs}`);
  return parseLintNames(note, { from: note.args[first].from, to: note.end - 1 });
}

function oneLock(note: Site, span: Span): Subject {
  const locks = parseLintNames(note, span);
  if (locks.length > 1) throw new Malformed("takes one lock as its first argument");
  return locks[0];
}

/** Notes in a body take expressions, though a `tag::member` is met there too. */
function subject(note: Site, span: Span): Subject {
  const words = note.tokens.text.slice(span.from, span.to);
  return words[1] === "::" || words[1] === ":" ? oneLock(note, span) : parseExpression(note, span);
}

function subjects(note: Site): Subject[] {
  if (note.args.length === 0) throw new Malformed("needs the data that it is about");
  return note.args.map((span) => subject(note, span));
}

function sideEffect(kind: "acquires" | "releases" | "converts", mode: Mode): Read {
  return (note) => ({ kind, mode, lock: subject(note, argumentsOf(note, 1)[0]) });
}

function bare(body: ClauseBody): Read {
  return (note) => {
    argumentsOf(note, 0);
    return body;
  };
}

const DECLARATIONS = table<Read>({
  "{MUTEX,RWLOCK}_PROTECTS_DATA": (note) => {
    const data = namesFrom(note, 1, "a lock and the data that it protects");
    return { kind: "guarded-by", lock: oneLock(note, note.args[0]), data };
  },
  SCHEME_PROTECTS_DATA: (note) => {
    const data = namesFrom(note, 1, "a description and the data that it protects");
    if (!isString(note.tokens.text[note.args[0].from])) throw new Malformed("takes a string as its first argument");
    return { kind: "unprotected", data };
  },
  READ_ONLY_DATA: (note) => ({ kind: "read-only", data: namesFrom(note, 0, "a list of data") }),
  DATA_READABLE_WITHOUT_LOCK: (note) => ({ kind: "readable-unlocked", data: namesFrom(note, 0, "a list of data") }),
  RWLOCK_COVERS_LOCKS: (note) => {
    const locks = namesFrom(note, 1, "a lock and the locks that it covers");
    return { kind: "covers", lock: oneLock(note, note.args[0]), locks };
  },
  LOCK_ORDER: (note) => ({ kind: "lock-order", locks: namesFrom(note, 0, "a list of locks") }),
});

const IN_BODIES = table<Read>({
  "{MUTEX,WRITE_LOCK}_ACQUIRED_AS_SIDE_EFFECT": sideEffect("acquires", "exclusive"),
  READ_LOCK_ACQUIRED_AS_SIDE_EFFECT: sideEffect("acquires", "shared"),
  LOCK_RELEASED_AS_SIDE_EFFECT: sideEffect("releases", "any"),
  LOCK_UPGRADED_AS_SIDE_EFFECT: sideEffect("converts", "exclusive"),
  LOCK_DOWNGRADED_AS_SIDE_EFFECT: sideEffect("converts", "shared"),
  COMPETING_THREADS_AS_SIDE_EFFECT: bare({ kind: "sets-competing", competing: true }),
  NO_COMPETING_THREADS_AS_SIDE_EFFECT: bare({ kind: "sets-competing", competing: false }),
  COMPETING_THREADS_NOW: bare({ kind: "competing", competing: true }),
  NO_COMPETING_THREADS_NOW: bare({ kind: "competing", competing: false }),
  NOW_VISIBLE_TO_OTHER_THREADS: (note) => ({ kind: "visible", visible: true, data: subjects(note) }),
  NOW_INVISIBLE_TO_OTHER_THREADS: (note) => ({ kind: "visible", visible: false, data: subjects(note) }),
  ASSUMING_PROTECTED: (note) => ({ kind: "assume-protected", data: subjects(note) }),
  NOT_REACHED: bare({ kind: "unreachable" }),
});

const NOTES = new Map(Object.entries({ ...DECLARATIONS, ...IN_BODIES }));

/** lint's notes, which may stand anywhere. */
const LINT_NOTES = new Set(
  names(`ALIGNMENT ARGSUSED ARGUNUSED CONSTANTCONDITION CONSTCOND EMPTY FALLTHROUGH FALLTHRU LINTED LINTLIBRARY
    NOTREACHED PRINTFLIKE PROTOLIB SCANFLIKE VARARGS`),
);

/** Why no note may stand where the output ends, if none may. */
function misplacement(output: Output): string | undefined {
  if (output.atUnbracedBody()) return "cannot be the body of an 'if', an 'else' or a loop without braces";
  const open = output.enclosing().at(-1) ?? -1;
  if (output.text[open] === "(" && output.text[open - 1] === "for") return "cannot stand in the header of a 'for'";
  const inBrackets = open >= 0 && (output.text[open] !== "{" || output.text[open - 1] === "=");
  // Outside a function, a `)` is most often the end of a macro whose header is missing.
  const afterMacro = output.previous === ")" && output.functionStart() === undefined;
  const between = output.atItemStart() || output.previous === ":" || afterMacro;
  return between && !inBrackets ? undefined : "cannot stand inside an expression or a declaration";
}

const readNote: Reader = (output, index) => {
  const site = siteAt(output.input, index);
  if (site.args.length === 0) return undefined;
  const note = siteAt(output.input, index + 2);
  const read = NOTES.get(note.name);
  output.keepUntil(index);
  const problem = misplacement(output);

  if (!read) {
    // Other tools share the macro, and other code has its own `NOTE`, such as one that logs.
    const looksLikeNote = /^[A-Z][A-Z_\d]+$/.test(note.name) && note.end === site.end - 1 && !problem;
    const foreign = site.name === "_NOTE" || LINT_NOTES.has(note.name) || looksLikeNote;
    return foreign ? output.drop(index, site.end) : undefined;
  }
  const clauses = clausesOf({ ...note, at: site.at }, "locklint", () => {
    if (problem) throw new Malformed(problem);
    if (note.end !== site.end - 1) throw new Malformed("must be the only annotation in its NOTE");
    const outside = output.functionStart() === undefined;
    if (outside && note.name in IN_BODIES) throw new Malformed("belongs in a function's body");
    return [read(note)];
  });
  if (!problem) return output.liftStatement(site, clauses);
  output.drop(index, site.end);
  output.stand(clauses);
  return site.end;
};

export const lockLintReaders: [string[], Reader][] = [[["NOTE", "_NOTE"], readNote]];
