// Microsoft's concurrency SAL, current and legacy.
import type { Expr } from "../../ir/ast.js";
import type { Clause, ClauseBody, Mode } from "../../ir/clauses.js";
import { names, table } from "../../models/build.js";
import { parseExpression } from "./expression.js";
import { MAX_ANNOTATION_DEPTH } from "./limits.js";
import type { Output, Reader } from "./output.js";
import { currentTarget, parameterName } from "./sal-targets.js";
import { argumentsOf, clausesOf, isIdentifier, Malformed, type Site, siteAt, type Span, textOf } from "./site.js";

/** An annotation, and what the ones around it have set. */
interface Annotation extends Site {
  /** What `_Curr_` stands for. */
  target(): Expr;
  depth: number;
}

type Read = (site: Annotation) => ClauseBody[];
type LockKind = Extract<ClauseBody, { kind: "lock-kind" }>;

function expression(site: Annotation, span: Span): Expr {
  return parseExpression(site, span, (name, args) => {
    if (name === "_Curr_") return site.target();
    // Parameters in a contract always stand for their values at entry.
    if (name === "_Old_") return args?.[0];
    return name === "_Param_" && args?.[0]?.kind === "number" ? parameterName(site, args[0].value) : undefined;
  });
}

function one(read: (lock: Expr) => ClauseBody): Read {
  return (site) => [read(expression(site, argumentsOf(site, 1)[0]))];
}

function two(read: (first: Expr, second: Expr) => ClauseBody): Read {
  return (site) => {
    const [first, second] = argumentsOf(site, 2);
    return [read(expression(site, first), expression(site, second))];
  };
}

function contract(kind: "acquires" | "releases" | "requires" | "excludes", mode: Mode): Read {
  return one((lock) => ({ kind, lock, mode }));
}

function moves(how: "move" | "replace" | "swap" | "detach"): Read {
  return two((to, from) => ({ kind: "moves-lock", to, from, how }));
}

function assume(state: "acquired" | "released" | "held" | "not-held"): Read {
  return one((lock) => ({ kind: "assume", lock, state }));
}

function levels(site: Site, count: number): string[] {
  return argumentsOf(site, count).map((span) => {
    if (span.to - span.from > 1 || !isIdentifier(textOf(site, span))) throw new Malformed("takes the name of a level");
    return textOf(site, span);
  });
}

function lockKinds(kinds: Record<string, [LockKind["lockKind"], boolean] | null>): Read {
  return (site) => {
    const name = textOf(site, argumentsOf(site, 1)[0]);
    if (!Object.hasOwn(kinds, name)) throw new Malformed(`names the unknown lock kind '${name}'`);
    const known = kinds[name];
    return known ? [{ kind: "lock-kind", lockKind: known[0], recursive: known[1] }] : [];
  };
}

const LOCK_KINDS: Parameters<typeof lockKinds>[0] = {
  _Lock_kind_mutex_: ["mutex", true],
  _Lock_kind_critical_section_: ["mutex", true],
  _Lock_kind_spin_lock_: ["spin", false],
  _Lock_kind_semaphore_: ["semaphore", true],
  _Lock_kind_event_: ["event", true],
};

/** The concurrency annotations among those in an argument. */
function nested(site: Annotation, span: Span | undefined, target = site.target): Clause[] {
  if (site.depth > MAX_ANNOTATION_DEPTH) throw new Malformed(`nests more than ${MAX_ANNOTATION_DEPTH} annotations`);
  const clauses: Clause[] = [];
  for (let index = span?.from ?? 0; span && index < span.to;) {
    const inner = { ...siteAt(site.tokens, index), target, depth: site.depth + 1 };
    const read = ON_DECLARATIONS.get(inner.name);
    if (read) clauses.push(...clausesOf(inner, "sal", () => read(inner)));
    index = inner.end;
  }
  return clauses;
}

function mentionsResult(site: Site, { from, to }: Span): boolean {
  return site.tokens.text.slice(from, to).includes("return");
}

const readWhen: Read = (site) => {
  const clauses = nested(site, site.args[1]);
  if (clauses.length === 0) return [];
  const [condition] = argumentsOf(site, 2);
  const test = expression(site, condition);
  return clauses.flatMap((clause): ClauseBody[] => {
    if (clause.kind === "bad" || clause.kind === "same-lock") return [clause];
    const atEntry = clause.kind === "requires" || clause.kind === "excludes";
    if (atEntry && mentionsResult(site, condition)) {
      throw new Malformed(`cannot test 'return' for ${clause.spelling}, which must hold before the call`);
    }
    // No other clause has a conditional form, and without its condition it would claim too much.
    if (!atEntry && clause.kind !== "acquires" && clause.kind !== "releases") return [];
    const when: Expr = clause.when ? { kind: "binary", at: test.at, op: "&&", left: test, right: clause.when } : test;
    return [{ ...clause, when }];
  });
};

const readAt: Read = (site) => {
  const target = (): Expr => expression(site, site.args[0]);
  return nested(site, site.args[1], target).flatMap((clause): ClauseBody[] => {
    if (clause.kind === "guarded-by") return [{ ...clause, data: clause.data ?? [target()] }];
    // These describe the declaration that they stand on, which the target is not.
    return /^(?:interlocked|lock-)/.test(clause.kind) ? [] : [clause];
  });
};

function onOutcome(outcome: "failure" | "always"): Read {
  return (site) =>
    nested(site, site.args[0]).map((clause) =>
      clause.kind === "acquires" || clause.kind === "releases" ? { ...clause, outcome } : clause,
    );
}

/** It stands on many functions that take no lock, so a test that is not understood is passed over. */
const readSuccess: Read = (site) => {
  const read = one((test) => ({ kind: "success", test }));
  return site.depth > 0 ? [] : clausesOf(site, "sal", () => read(site)).filter(({ kind }) => kind !== "bad");
};

const WITH_ARGUMENTS = table<Read>({
  "_Acquires_lock_ __acquires_lock": contract("acquires", "any"),
  "_Acquires_exclusive_lock_ __acquires_exclusive_lock": contract("acquires", "exclusive"),
  "_Acquires_shared_lock_ __acquires_shared_lock": contract("acquires", "shared"),
  _Acquires_nonreentrant_lock_: one((lock) => ({ kind: "acquires", lock, mode: "any", nonReentrant: true })),
  "_Releases_lock_ __releases_lock": contract("releases", "any"),
  "_Releases_exclusive_lock_ __releases_exclusive_lock": contract("releases", "exclusive"),
  "_Releases_shared_lock_ __releases_shared_lock": contract("releases", "shared"),
  _Releases_nonreentrant_lock_: one((lock) => ({ kind: "releases", lock, mode: "any", nonReentrant: true })),
  "_Requires_lock_held_ __requires_lock_held": contract("requires", "any"),
  "_Requires_exclusive_lock_held_ __requires_exclusive_lock_held": contract("requires", "exclusive"),
  "_Requires_shared_lock_held_ __requires_shared_lock_held": contract("requires", "shared"),
  "_Requires_lock_not_held_ __requires_lock_not_held": contract("excludes", "any"),
  _Post_same_lock_: two((alias, lock) => ({ kind: "same-lock", alias, lock })),
  _Moves_lock_: moves("move"),
  _Replaces_lock_: moves("replace"),
  _Swaps_locks_: moves("swap"),
  _Detaches_lock_: moves("detach"),
  "_Function_ignore_lock_checking_ __function_ignore_lock_checking": one((lock) => ({ kind: "unchecked", lock })),
  "_Guarded_by_ __guarded_by": one((lock) =>
    lock.kind === "name" && lock.name === "_Global_interlock_" ? { kind: "interlocked" } : { kind: "guarded-by", lock },
  ),
  "_Write_guarded_by_ __write_guarded_by": one((lock) => ({ kind: "guarded-by", lock, writesOnly: true })),
  _Has_lock_kind_: lockKinds(LOCK_KINDS),
  __has_lock_property: lockKinds({
    MUTEX: ["mutex", true],
    REENTRANT: ["mutex", true],
    NON_REENTRANT: ["mutex", false],
    SEMAPHORE: ["semaphore", true],
    EVENT: ["event", true],
    OTHER_HANDLE: null,
  }),
  "_Has_lock_level_ __has_lock_level": (site) => [{ kind: "lock-level", level: levels(site, 1)[0] }],
  "_Success_ _Return_type_success_ __success": readSuccess,
  "_When_ __drv_when": readWhen,
  "_At_ __drv_at": readAt,
  _Group_: (site) => nested(site, site.args[0]),
  _On_failure_: onOutcome("failure"),
  _Always_: onOutcome("always"),
});

const WITHOUT_ARGUMENTS = table<ClauseBody>({
  "_Requires_no_locks_held_ __requires_no_locks_held": { kind: "requires-no-locks" },
  "_No_competing_thread_ __no_competing_thread": { kind: "single-threaded" },
  "_Interlocked_ __interlocked": { kind: "interlocked" },
  _Interlocked_operand_: { kind: "interlocked-operand" },
});

const ON_DECLARATIONS = new Map<string, Read>([
  ...Object.entries(WITH_ARGUMENTS),
  ...Object.entries(WITHOUT_ARGUMENTS).map(([name, body]): [string, Read] => [name, () => [body]]),
]);

const STATEMENTS = table<Read>({
  "_Analysis_assume_[smart_]lock_acquired_ __analysis_assume_lock_acquired": assume("acquired"),
  "_Analysis_assume_[smart_]lock_released_ __analysis_assume_lock_released": assume("released"),
  _Analysis_assume_lock_held_: assume("held"),
  _Analysis_assume_lock_not_held_: assume("not-held"),
  _Analysis_assume_same_lock_: two((alias, lock) => ({ kind: "same-lock", alias, lock })),
  "_Analysis_suppress_lock_checking_ __analysis_suppress_lock_checking": one((lock) => ({ kind: "unchecked", lock })),
  "_Create_lock_level_ __declare_lock_level": (site) => {
    levels(site, 1);
    return [];
  },
  "_Lock_level_order_ __lock_level_order": (site) => {
    const [first, second] = levels(site, 2);
    return [{ kind: "level-order", first, second }];
  },
});

const DESCRIBE_FUNCTIONS = new Set(["acquires", "releases", "requires", "excludes", "same-lock"]);

/** The index in the output of the `(` of the parameter list that it ends in, if it does. */
function parameterList(output: Output): number | undefined {
  const open = output.enclosing().at(-1);
  return open !== undefined && output.text[open] === "(" ? open : undefined;
}

function annotationAt(output: Output, index: number): Annotation {
  const site = siteAt(output.input, index);
  output.keepUntil(index);
  return { ...site, depth: 0, target: () => currentTarget(site, parameterList(output) !== undefined) };
}

const readOnDeclaration: Reader = (output, index) => {
  const site = annotationAt(output, index);
  const { text } = output.input;
  // Linux writes this name after the declarator, and means what Clang does.
  const dialect = site.name === "__guarded_by" && /^[;,=]$/.test(text[site.end]) ? "clang" : "sal";
  const clauses = clausesOf(site, dialect, () => ON_DECLARATIONS.get(site.name)!(site));
  output.drop(index, site.end);
  // Driver headers write a function's contract on the parameter that it is about.
  const list = parameterList(output);
  for (const clause of clauses) output.attach([clause], DESCRIBE_FUNCTIONS.has(clause.kind) ? list : undefined);
  return site.end;
};

const readStatement: Reader = (output, index) => {
  const site = annotationAt(output, index);
  return output.liftStatement(
    site,
    clausesOf(site, "sal", () => STATEMENTS[site.name](site)),
  );
};

export const salReaders: [string[], Reader][] = [
  [[...ON_DECLARATIONS.keys()], readOnDeclaration],
  [Object.keys(STATEMENTS), readStatement],
];

/** Names in arguments, which some headers define as macros. */
export const salWords: string[] = [
  ...Object.keys(LOCK_KINDS),
  ...names("_Curr_ _Old_ _Param_ _Global_{interlock,cancel_spin_lock,critical_region,priority_region}_"),
];
