import type { FunctionFacts } from "../../ir/facts.js";

/**
 * The first op after `start` at which `judge` says "found", on a path where it never said "stop". Loops are not
 * followed around, nor are tests that may depend on how control came to `start`.
 */
export function searchOnward({ blocks }: FunctionFacts, start: number, judge: (op: number) => "found" | "stop" | undefined): number | undefined {
  const first = blocks.findIndex(({ from, to }) => start >= from && start < to);
  const testedBefore = new Set(blocks.slice(0, Math.max(first, 0)).map(({ test }) => test?.key));
  const reached = new Set([Math.max(first, 0)]);
  for (const index of reached) {
    const { from, to, next, other, test } = blocks[index];
    let isStopped = false;
    for (let op = Math.max(from, start + 1); op < to && !isStopped; op++) {
      const verdict = judge(op);
      if (verdict === "found") return op;
      isStopped = verdict === "stop";
    }
    if (isStopped || (test && testedBefore.size > 0 && index !== first && (testedBefore.has(test.key) || /^#\d+$/.test(test.key)))) continue;
    for (const successor of [next, other]) if (successor > index) reached.add(successor);
  }
  return undefined;
}
