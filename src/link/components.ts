/** Tarjan's algorithm, with its own stack, since call chains can be very deep. */
export function componentsOf<Node extends { index: number }, Arc>(
  nodes: readonly Node[],
  arcsOf: (node: Node) => readonly Arc[],
  headOf: (arc: Arc) => Node | undefined,
): Node[][] {
  const number = new Int32Array(nodes.length);
  const low = new Int32Array(nodes.length);
  const nextArc = new Int32Array(nodes.length);
  const isPlaced = new Uint8Array(nodes.length);
  const finished: Node[] = [];
  const components: Node[][] = [];
  let count = 0;

  for (const root of nodes) {
    const path = number[root.index] === 0 ? [root] : [];
    while (path.length > 0) {
      const top = path[path.length - 1];
      const { index } = top;
      if (number[index] === 0) number[index] = low[index] = ++count;
      const arc = arcsOf(top)[nextArc[index]];
      if (arc) {
        const head = headOf(arc);
        if (head && number[head.index] === 0) path.push(head);
        else {
          if (head && !isPlaced[head.index]) low[index] = Math.min(low[index], low[head.index]);
          nextArc[index]++;
        }
        continue;
      }
      path.pop();
      finished.push(top);
      if (low[index] < number[index]) continue;
      // In the order finished, so that even within a cycle most callees come first.
      let start = finished.length - 1;
      while (start > 0 && number[finished[start - 1].index] > number[index]) start--;
      const component = finished.splice(start);
      for (const member of component) isPlaced[member.index] = 1;
      components.push(component);
    }
  }
  return components;
}
