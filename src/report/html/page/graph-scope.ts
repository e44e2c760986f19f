import { groupBy } from "../../collections.js";
import { GRAPH_EDGES, GRAPH_LOCKS } from "../../limits.js";
import type { PageEdge } from "../data.js";

/** The part of the lock-order graph that is drawn. Nobody can read, and no layout can place, thousands of locks. */
export interface Scope {
  locks: number[];
  edges: PageEdge[];
  isWhole: boolean;
}

/** Every lock if all fit; else the cycles, then the locks that nest with the most others. */
export function overview(edges: PageEdge[], lockCount: number): Scope {
  if (lockCount <= GRAPH_LOCKS && edges.length <= GRAPH_EDGES) {
    return { locks: [...Array(lockCount).keys()], edges, isWhole: true };
  }
  const ends = groupBy(edges.flatMap(endsOf), (lock) => lock);
  const weight = ({ from, to }: PageEdge): number => ends.get(from)!.length + ends.get(to)!.length;
  const others = edges.filter((edge) => !edge.inCycle).sort((a, b) => weight(b) - weight(a));
  return fit([], [...cyclesThrough(edges.flatMap(endsOf), edges), ...others]);
}

/** A lock, the cycles that it is part of, and the locks that nest with it. */
export function neighbourhood(lock: number, edges: PageEdge[]): Scope {
  const own = edges.filter((edge) => endsOf(edge).includes(lock));
  return fit([lock], [...new Set([...cyclesThrough([lock], edges), ...own])]);
}

/** The cycle edges that can be reached from some locks. Each cycle's come together, so that a cut spares most. */
function cyclesThrough(locks: number[], edges: PageEdge[]): PageEdge[] {
  const leaving = groupBy(edges.filter((edge) => edge.inCycle), (edge) => edge.from);
  const found = new Set<PageEdge>();
  for (const lock of new Set(locks)) {
    const reached = new Set(leaving.get(lock)?.filter((edge) => !found.has(edge)));
    for (const edge of reached) {
      found.add(edge);
      for (const next of leaving.get(edge.to) ?? []) reached.add(next);
    }
  }
  return [...found];
}

function fit(start: number[], wanted: PageEdge[]): Scope {
  const locks = new Set(start);
  const edges: PageEdge[] = [];
  for (const edge of wanted) {
    const added = endsOf(edge).filter((lock) => !locks.has(lock));
    if (edges.length === GRAPH_EDGES || locks.size + added.length > GRAPH_LOCKS) continue;
    for (const lock of added) locks.add(lock);
    edges.push(edge);
  }
  return { locks: [...locks], edges, isWhole: edges.length === wanted.length };
}

function endsOf({ from, to }: PageEdge): number[] {
  return [from, to];
}
