/** An array that starts with the first `count` items. The code that index-arrays.ts writes calls it. */
export function $leadingItems<Item>(items: Iterable<Item>, count: number): Item[] {
  return Array.isArray(items) ? items : take(items, count);
}

function take<Item>(items: Iterable<Item>, count: number): Item[] {
  const taken: Item[] = [];
  for (const item of items) if (taken.push(item) >= count) break;
  return taken;
}
