export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** At most `limit` items, from both ends: a trace's start and its outcome say the most. */
export function withoutMiddle<T>(items: readonly T[], limit: number): { head: T[]; omitted: number; tail: T[] } {
  const omitted = Math.max(items.length - limit, 0);
  const headLength = Math.ceil(limit / 2);
  return { head: items.slice(0, headLength), omitted, tail: items.slice(headLength + omitted) };
}
