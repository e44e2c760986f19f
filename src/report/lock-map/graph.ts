import type { LockMap } from "../../ir/finding.js";

export interface Edge {
  /** Indexes into the map's locks. */
  from: number;
  to: number;
  /** Index into the map's nestings. */
  nesting: number;
  inCycle: boolean;
}

/** One edge for each pair of locks that nest. Where they nest in several places, a cycle's place stands for them. */
export function edgesOf({ locks, nestings }: LockMap): Edge[] {
  const indexes = new Map(locks.map((lock, index) => [lock.id, index]));
  const edges = new Map<string, Edge>();
  nestings.forEach(({ outer, inner, inCycle }, nesting) => {
    const [from, to] = [indexes.get(outer), indexes.get(inner)];
    if (from === undefined || to === undefined) return;
    const known = edges.get(`${from} ${to}`);
    if (!known || (inCycle && !known.inCycle)) edges.set(`${from} ${to}`, { from, to, nesting, inCycle });
  });
  return [...edges.values()];
}

export function locksInCycles(edges: readonly Edge[]): Set<number> {
  return new Set(edges.filter((edge) => edge.inCycle).flatMap(({ from, to }) => [from, to]));
}
