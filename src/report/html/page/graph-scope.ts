import { groupBy } from "../../collections.js";
import { GRAPH_EDGES_PER_LOCK } from "../../limits.js";
import type { PageEdge } from "../data.js";

/** The part of the lock-order graph that is drawn. Nobody can read, and no layout can place, thousands of locks. */
export interface Scope {
  locks: number[];
  edges: PageEdge[];
}

/** As many of the wanted edges as a graph of some size has room for, the first ones first. */
export function fit(wanted: PageEdge[], maxLocks: number): Scope {
  const locks = new Set<number>();
  const edges: PageEdge[] = [];
  for (const edge of wanted) {
    const added = endsOf(edge).filter((lock) => !locks.has(lock));
    if (edges.length >= maxLocks * GRAPH_EDGES_PER_LOCK || locks.size + added.length > maxLocks) continue;
    for (const lock of added) locks.add(lock);
    edges.push(edge);
  }
  return { locks: [...locks], edges };
}

/** How many edges each lock has. */
export function degrees(edges: PageEdge[]): (lock: number) => number {
  const ends = groupBy(edges.flatMap(endsOf), (lock) => lock);
  return (lock) => ends.get(lock)?.length ?? 0;
}

export function allCycles(edges: PageEdge[]): PageEdge[] {
  return cyclesThrough(edges.flatMap(endsOf), edges);
}

/** Every edge: those of cycles, then those between the locks that nest with the most others. */
export function overview(edges: PageEdge[]): PageEdge[] {
  const degreeOf = degrees(edges);
  const weight = ({ from, to }: PageEdge): number => degreeOf(from) * degreeOf(to);
  return [...allCycles(edges), ...edges.filter((edge) => !edge.inCycle).sort((a, b) => weight(b) - weight(a))];
}

/** The cycles that a lock is part of, then its own edges. The side with fewer comes first, so that both show. */
export function neighbourhood(lock: number, edges: PageEdge[]): PageEdge[] {
  const sides = [edges.filter((edge) => edge.to === lock), edges.filter((edge) => edge.from === lock)];
  return [...new Set([...cyclesThrough([lock], edges), ...sides.sort((a, b) => a.length - b.length).flat()])];
}

/** The cycle edges that can be reached from some locks. Each cycle's come together, so that a cut spares most. */
function cyclesThrough(locks: number[], edges: PageEdge[]): PageEdge[] {
  const leaving = groupBy(
    edges.filter((edge) => edge.inCycle),
    (edge) => edge.from,
  );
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

function endsOf({ from, to }: PageEdge): number[] {
  return [from, to];
}
