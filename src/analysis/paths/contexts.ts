// Condenses the states at each op into what later passes need.
import type { HeldLock, LockContext } from "../locks.js";
import type { FunctionResult } from "../summaries/summary.js";
import type { BlockLog, Run } from "./run.js";
import type { Hold, State } from "./state.js";
import { isHeld, sharedConditions } from "./state.js";

type Contexts = Pick<FunctionResult, "starts" | "kinds" | "contexts">;

export function contextsOf({ facts }: Run, logs: readonly (BlockLog | undefined)[]): Contexts {
  const result: Contexts = { starts: [], kinds: [], contexts: [] };
  const known = new Map<string, number>();
  let last: readonly State[] | undefined;
  const add = (op: number, states: readonly State[]): void => {
    const isSame = (state: State, at: number): boolean => {
      const other = (last as State[])[at];
      return state.holds === other.holds && state.aliases === other.aliases && state.when === other.when;
    };
    if (last?.length === states.length && states.every(isSame)) return;
    last = states;
    const contexts = condense(states);
    const text = JSON.stringify(contexts);
    if (!known.has(text)) known.set(text, result.contexts.push(contexts) - 1);
    const kind = known.get(text) as number;
    if (result.kinds.at(-1) === kind) return;
    result.starts.push(op);
    result.kinds.push(kind);
  };
  facts.blocks.forEach(({ from, to }, index) => {
    if (from === to) return;
    for (const { op, states } of logs[index]?.snapshots ?? [{ op: from, states: [] }]) add(op, states);
  });
  return result;
}

function heldLock({ path, mode, traits, site, unsure, guarded, cause }: Hold): HeldLock {
  const held: HeldLock = { path, mode: mode === "shared" ? "shared" : "exclusive", traits, site };
  // What a callee may have left held by mistake is no ground for a further finding.
  if (unsure || cause?.doubtful) held.unsure = true;
  if (guarded) held.guarded = true;
  return held;
}

function condense(states: readonly State[]): LockContext[] {
  const contexts = new Map<string, LockContext>();
  for (const { holds, aliases, when } of states) {
    const held = holds.filter((hold) => isHeld(hold) || (hold.unsure && hold.doubt === undefined)).map(heldLock);
    const loose = holds.filter((hold) => !isHeld(hold) && !hold.unsure);
    const context: LockContext = {
      held,
      free: loose.map(({ path }) => path),
      dropped: loose.filter(({ entered }) => entered).map(({ path }) => path),
      aliases: Object.fromEntries(aliases),
      when: when.filter(({ key }) => !key.includes("::")),
    };
    const key = states.length === 1 ? "" : JSON.stringify([held, context.dropped]);
    const other = contexts.get(key);
    contexts.set(key, !other ? context : {
      ...other,
      free: other.free.filter((path) => context.free.includes(path)),
      aliases: Object.fromEntries(Object.entries(other.aliases).filter(([slot, target]) => aliases.get(slot) === target)),
      when: sharedConditions(other.when, context.when),
    });
  }
  return [...contexts.values()];
}
