// Nestings whose locks only the callers can tell apart: bare parameters, and two objects of one class.
import type { Path } from "../../ir/path.js";
import {
  embed,
  isFieldStep,
  isInterface,
  isGlobal,
  isVague,
  isWithin,
  mentions,
  pathOfValue,
  rootOf,
  THIS,
  variablesOf,
} from "../../ir/path.js";
import type { Condition } from "../../ir/range.js";
import { substitute } from "../../link/binding.js";
import type { Procedure } from "../../link/program.js";
import { spellData } from "../../link/spelling.js";
import type { Core } from "../core.js";
import { pass } from "../core.js";
import type { Site } from "../threads/index.js";
import { threadModel } from "../threads/index.js";
import { callLinks } from "./callbacks.js";
import { append } from "./collections.js";
import { carryConditions } from "./conditions.js";
import type { Encounter } from "./effects.js";
import type { LockNode } from "./identity.js";
import { classNode, objectNode } from "./identity.js";
import { MAX_CALLER_DEPTH, MAX_PAIR_CALLS } from "./limits.js";
import type { Link } from "./links.js";
import type { Nesting } from "./nestings.js";
import type { Take } from "./takes.js";
import { unsharedTest } from "./unshared.js";

/** Two locks as one function names them. */
interface Pair {
  procedure: Procedure;
  outer: Path;
  inner: Path;
  when: readonly Condition[];
  callers: Link[];
  site: Site;
}

/** The nestings that an encounter stands for, found by following its two locks up through the callers. */
export function resolvePair(core: Core, origin: Encounter<Take>): Nesting[] {
  const { effect, lock, held } = origin;
  const found: Nesting[] = [];
  const isNamed = classNode(core, lock, effect.procedure) && classNode(core, effect.path, effect.procedure);
  const add = ({ outer, inner, callers, site }: Pair, nodes: [LockNode, LockNode], peers: boolean): void => {
    found.push({
      outer: { node: nodes[0], path: outer, mode: held.mode },
      inner: { node: nodes[1], path: inner, mode: effect.what.mode },
      origin,
      callers,
      site,
      reportAt: isNamed ? effect : (callers[0] ?? effect),
      peers,
    });
  };
  const pending: Pair[] = [
    { procedure: effect.procedure, outer: lock, inner: effect.path, when: effect.when, callers: [], site: effect },
  ];
  for (const pair of pending) {
    const { procedure, outer, inner } = pair;
    if (outer === inner) continue;
    const classes = both(classNode(core, outer, procedure), classNode(core, inner, procedure));
    const objects = both(objectNode(outer, procedure), objectNode(inner, procedure));
    if (classes && classes[0].id !== classes[1].id) add(pair, classes, false);
    else if (objects) add(pair, objects, true);
    else {
      const calls = [outer, inner].some(dependsOnCaller) ? callsInto(core, procedure) : [];
      const members = classes && memberNodes(outer, inner);
      if (members) add(pair, members, true);
      else if (classes && areInterchangeable(pair, calls.length > 0)) add(pair, classes, true);
      if (pair.callers.length >= MAX_CALLER_DEPTH) continue;
      for (const call of calls.slice(0, MAX_PAIR_CALLS - pending.length)) pending.push(...inCaller(core, pair, call));
    }
  }
  return found;
}

function both(a: LockNode | undefined, b: LockNode | undefined): [LockNode, LockNode] | undefined {
  return a && b && [a, b];
}

function dependsOnCaller(path: Path): boolean {
  return (isInterface(path) && !isGlobal(path)) || path.includes("%");
}

const startLinks = pass((core): Map<Procedure, Link[]> => {
  const links = new Map<Procedure, Link[]>();
  for (const { procedure, index, entry, binding } of threadModel(core).starts) {
    append(links, entry, { procedure, index, target: entry, binding, guesses: 0 });
  }
  return links;
});

function callsInto(core: Core, procedure: Procedure): Link[] {
  const calls = callLinks(core).into(procedure);
  return [...calls.filter(({ guesses }) => guesses === 0), ...(startLinks(core).get(procedure) ?? [])];
}

function inCaller(core: Core, pair: Pair, call: Link): Pair[] {
  const { procedure, index, binding } = call;
  const [context] = core.locks.contextsAt(procedure, index);
  const when = context && carryConditions(pair.when, binding, context.when);
  if (!when) return [];
  const [outer, inner] = [pair.outer, pair.inner].map((path) =>
    core.locks.resolve(throughStores(substitute(path, binding), call), context),
  );
  const startsThread = startLinks(core).get(call.target)?.includes(call);
  const isUnshared = (path: Path): boolean => !startsThread && unsharedTest(core)(call, path);
  if (isUnshared(outer) || isUnshared(inner) || isOrderedByTest(procedure, outer, inner)) return [];
  return [{ procedure, outer, inner, when, callers: [call, ...pair.callers], site: startsThread ? pair.site : call }];
}

/** Follows a pointer field that the function has just set, as in a thread's block of arguments. */
function throughStores(path: Path, { procedure, index }: Site): Path {
  for (let at = index - 1; at >= 0; at--) {
    const op = procedure.facts.ops[at];
    if (op.op !== "assign" || op.to === rootOf(op.to) || !isWithin(path, op.to)) continue;
    const source = pathOfValue(op.value);
    return source === undefined ? path : source + path.slice(op.to.length);
  }
  return path;
}

/** The one step, or the root, in which two paths differ, and what follows it. */
function soleDifference(a: Path, b: Path): { at: number; steps: [string, string]; rest: string[] } | undefined {
  const [left, right] = [a.split("|"), b.split("|")];
  const at = left.findIndex((step, index) => step !== right[index]);
  const rest = left.slice(at + 1);
  if (at < 0 || at >= right.length || rest.join("|") !== right.slice(at + 1).join("|")) return undefined;
  return { at, steps: [left[at], right[at]], rest };
}

/** Two members of one object are told apart by their fields. */
function memberNodes(outer: Path, inner: Path): [LockNode, LockNode] | undefined {
  const difference = isVague(outer) ? undefined : soleDifference(outer, inner);
  if (!difference?.steps.every(isFieldStep)) return undefined;
  const node = (step: string): LockNode => ({ id: [step, ...difference.rest].join("|"), name: spellData(step) });
  return [node(difference.steps[0]), node(difference.steps[1])];
}

/**
 * Whether nothing tells which of two objects is locked first, so that the same code can lock them in both orders:
 * two arguments of an entry point, two elements of one array, or two results of one look-up.
 */
function areInterchangeable({ procedure, outer, inner }: Pair, hasCallers: boolean): boolean {
  const difference = soleDifference(outer, inner);
  if (!difference) return false;
  const { steps, at } = difference;
  const isOpen = !hasCallers && !procedure.facts.internal && procedure.facts.role !== "lambda";
  if (at > 0) {
    if (steps.some((step) => step.includes("%")) && hasCallers) return false;
    return steps.every((step) => /^\[\^*[#%]/.test(step));
  }
  if (steps.every((root) => root === THIS || root[0] === "%")) return isOpen && !areLinked(procedure, steps);
  const [first, second] = steps.map((root) => lookUpOf(procedure, root, steps));
  return first !== undefined && first === second;
}

/** Whether a function makes one object point at the other, as a parent at its child. */
function areLinked({ facts }: Procedure, roots: string[]): boolean {
  return facts.ops.some(
    (op) => op.op === "assign" && roots.includes(rootOf(op.to)) && roots.includes(pathOfValue(op.value) ?? ""),
  );
}

/** The function whose result a local holds, unless one of `others` went into that call. */
function lookUpOf({ facts }: Procedure, root: string, others: string[]): string | undefined {
  const sources = facts.ops.filter((op) => (op.op === "assign" && op.to === root) || (op.op === "call" && op.result === root));
  const [call] = sources;
  if (sources.length !== 1 || call.op !== "call" || call.callee === "") return undefined;
  return [call.self, ...call.args].some((value) => others.includes(rootOf(pathOfValue(value) ?? "")))
    ? undefined
    : call.callee;
}

/** Whether a function compares the objects of two locks, their keys or their indexes, to choose an order. */
export function isOrderedByTest({ facts }: Procedure, a: Path, b: Path): boolean {
  const comparisons = facts.blocks.flatMap(({ test }) => (test && /[<>]/.test(test.key) ? [test.key] : []));
  if (comparisons.length === 0) return false;
  const names = (path: Path): string[] => [rootOf(path), ...variablesOf(path), embed(path)];
  const [left, right] = [names(a), names(b)];
  const only = (own: string[], other: string[], key: string): boolean =>
    own.some((name) => !other.includes(name) && mentions(key, name));
  return comparisons.some((key) => only(left, right, key) && only(right, left, key));
}
