// sparse's context macros, and the names that newer kernels add.
import type { Expr } from "../../ir/ast.js";
import type { Clause, ClauseBody, Mode } from "../../ir/clauses.js";
import { names, table } from "../../models/build.js";
import { parseExpression, resultIs } from "./expression.js";
import type { Reader } from "./output.js";
import { RACE_RULES, uncheckedExpression } from "./pragmas.js";
import { clausesOf, type Site, siteAt, textOf } from "./site.js";

type Read = (lock: Expr, site: Site) => ClauseBody;

/** sparse never resolves its arguments, so real ones are often stale or no expression, and none is called bad. */
function sparseClauses(site: Site, lockArgument: number, read: Read): Clause[] {
  const span = site.args.at(lockArgument);
  if (!span) return [];
  const clauses = clausesOf(site, "sparse", () => [read(parseExpression(site, span), site)]);
  return clauses.filter(({ kind }) => kind !== "bad");
}

function contract(kind: "acquires" | "releases" | "requires" | "excludes", mode: Mode): Read {
  return (lock) => ({ kind, lock, mode });
}

function conditional(mode: Mode): Read {
  return (lock, site) => {
    if (site.args.length < 2) return { kind: "may-acquire", lock };
    const truth = /^(?:true|1|nonzero|nonnull)$/.test(textOf(site, site.args[0]));
    return { kind: "acquires", lock, mode, when: resultIs(truth, site.at) };
  };
}

function assume(state: "acquired" | "released" | "held"): Read {
  return (lock) => ({ kind: "assume", lock, state });
}

// The plain names stand on read locks too.
const CONTRACTS = table<Read>({
  __acquires: contract("acquires", "any"),
  __acquires_shared: contract("acquires", "shared"),
  __releases: contract("releases", "any"),
  __releases_shared: contract("releases", "shared"),
  "__must_hold[_shared]": contract("requires", "any"),
  __must_not_hold: contract("excludes", "any"),
  __cond_acquires: conditional("any"),
  __cond_acquires_shared: conditional("shared"),
  __pt_guarded_by: (lock) => ({ kind: "guarded-by", lock, pointee: true }),
});

/** `context(lock, in, out)`, by its two counts. */
const CONTEXTS = new Map(
  Object.entries({ "0,1": "__acquires", "1,0": "__releases", "1,1": "__must_hold", "0,0": "__must_not_hold" }),
);

export function readContextAttribute(site: Site): Clause[] {
  if (site.args.length !== 3) return [];
  const counts = `${textOf(site, site.args[1])},${textOf(site, site.args[2])}`;
  if (counts === "0,-1") return sparseClauses(site, 0, (lock) => ({ kind: "may-acquire", lock }));
  const macro = CONTEXTS.get(counts);
  return macro ? sparseClauses(site, 0, CONTRACTS[macro]) : [];
}

const readContract: Reader = (output, index) => {
  const site = siteAt(output.input, index);
  if (site.args.length === 0) return undefined;
  output.drop(index, site.end);
  // Written as a statement it does nothing.
  const isStatement = output.atItemStart() && output.input.text[site.end] === ";";
  if (!isStatement) output.attach(sparseClauses(site, -1, CONTRACTS[site.name]));
  return site.end;
};

/** C++ libraries have functions with these names, so only a whole statement counts. */
const readStatement: Reader = (output, index) => {
  const site = siteAt(output.input, index);
  if (site.args.length === 0 || output.input.text[site.end] !== ";") return undefined;
  output.keepUntil(index);
  if (!output.atItemStart() && output.previous !== ":" && !output.atUnbracedBody()) return undefined;
  const releases = site.name.startsWith("__release") || (site.args.length > 1 && textOf(site, site.args[1])[0] === "-");
  return output.liftStatement(site, sparseClauses(site, 0, assume(releases ? "released" : "acquired")));
};

/** `__cond_lock(x, c)` becomes `((c) ? ({ x is held; 1; }) : 0)`. "Held", as `c` may be seen to acquire it too. */
const readConditionalLock: Reader = (output, index) => {
  const site = siteAt(output.input, index);
  if (site.args.length !== 2) return undefined;
  const { from, to } = site.args[1];
  output.drop(index, from);
  output.insert("( (", site.at);
  output.liftWithin({ from, to });
  output.drop(to, site.end);
  output.insert(") ? ( {", site.at);
  output.stand(sparseClauses(site, 0, assume("held")));
  output.insert("1 ; } ) : 0 )", site.at);
  return site.end;
};

const readOptOut: Reader = (output, index) => {
  const site = siteAt(output.input, index);
  output.drop(index, site.end);
  output.attach(clausesOf(site, "sparse", () => [{ kind: "unchecked" }]));
  return site.end;
};

/**
 * Leaves out an acquire and a release of one lock. The pair is written, in either order, both on functions that drop
 * their caller's lock for a while and on those that take it for a while, so only the body can tell.
 */
export function withoutRoundTrips(clauses: Clause[]): Clause[] {
  if (clauses.length < 2) return clauses;
  const locks = clauses.map(changedLock);
  const undone = (index: number): boolean =>
    clauses.some((other, at) => locks[at] === locks[index] && other.kind !== clauses[index].kind);
  return clauses.filter((_, index) => locks[index] === undefined || !undone(index));
}

/** A key for the lock that a sparse clause acquires or releases, the same with and without `&`. */
function changedLock(clause: Clause): string | undefined {
  if (clause.dialect !== "sparse" || (clause.kind !== "acquires" && clause.kind !== "releases")) return undefined;
  const lock = clause.lock?.kind === "unary" ? clause.lock.operand : clause.lock;
  return JSON.stringify(lock, (key, value: unknown) => (key === "at" ? undefined : value));
}

export const sparseReaders: [string[], Reader][] = [
  [Object.keys(CONTRACTS), readContract],
  [names("__{acquire,release}[_shared] __context__"), readStatement],
  [["__cond_lock"], readConditionalLock],
  [names("__no_context_analysis __context_unsafe"), readOptOut],
  [["context_unsafe"], uncheckedExpression([...RACE_RULES, "lock-required", "lock-excluded"])],
];
