import type { Procedure } from "./program.js";

/** Tarjan's algorithm, with its own stack, since call chains can be very deep. */
export function componentsOf(procedures: readonly Procedure[]): Procedure[][] {
  const number = new Int32Array(procedures.length);
  const low = new Int32Array(procedures.length);
  const nextCall = new Int32Array(procedures.length);
  const isPlaced = new Uint8Array(procedures.length);
  const finished: Procedure[] = [];
  const components: Procedure[][] = [];
  let count = 0;

  for (const root of procedures) {
    const path = number[root.index] === 0 ? [root] : [];
    while (path.length > 0) {
      const top = path[path.length - 1];
      const { index } = top;
      if (number[index] === 0) number[index] = low[index] = ++count;
      const site = top.calls[nextCall[index]];
      if (site) {
        const callee = site.certain ? site.targets[0] : undefined;
        if (callee && number[callee.index] === 0) path.push(callee);
        else {
          if (callee && !isPlaced[callee.index]) low[index] = Math.min(low[index], low[callee.index]);
          nextCall[index]++;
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
