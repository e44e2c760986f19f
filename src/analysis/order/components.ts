/** The strongly connected components of what `starts` lead to, by Tarjan's method with a stack of its own. */
export function stronglyConnected<T>(starts: readonly T[], next: (node: T) => readonly T[]): T[][] {
  const components: T[][] = [];
  const numbers = new Map<T, number>();
  const open: T[] = [];
  const frames: { low: number; base: number; pending: T[] }[] = [{ low: 0, base: -1, pending: [...starts] }];
  while (frames.length > 0) {
    const frame = frames[frames.length - 1];
    const node = frame.pending.pop();
    if (node === undefined) {
      frames.pop();
      if (frame.low === frame.base) {
        const component = open.splice(frame.base);
        for (const member of component) numbers.set(member, Infinity);
        components.push(component);
      } else if (frames.length > 0) frames[frames.length - 1].low = Math.min(frames[frames.length - 1].low, frame.low);
    } else if (numbers.has(node)) frame.low = Math.min(frame.low, numbers.get(node) ?? Infinity);
    else {
      numbers.set(node, open.length);
      frames.push({ low: open.length, base: open.length, pending: [...next(node)] });
      open.push(node);
    }
  }
  return components;
}
