import type { FunctionFacts } from "../../ir/facts.js";
import { successors } from "../threads/flow.js";

/** Whether no path through the function avoids the op. Blocks are in reverse postorder, so it is enough to look back. */
export function alwaysRuns(facts: FunctionFacts, index: number): boolean {
  let furthest = 0;
  for (const [number, block] of facts.blocks.entries()) {
    if (block.from <= index && index < block.to) return furthest <= number;
    if (block.to > block.from && facts.ops[block.to - 1].op === "exit") return false;
    furthest = Math.max(furthest, block.next, block.other);
  }
  return false;
}

/** Up to `limit` blocks that control can reach from `start` without entering `avoided`, nearest first. */
export function blocksFrom(facts: FunctionFacts, start: number, avoided: number, limit: number): number[] {
  const reached = new Set(start < 0 || start === avoided ? [] : [start]);
  for (const number of reached) {
    for (const next of successors(facts.blocks[number])) if (next !== avoided && reached.size < limit) reached.add(next);
  }
  return [...reached];
}

/** The blocks, among the nearest `limit`, that one branch of a block's test leads to and the other does not. */
export function blocksOnlyVia(facts: FunctionFacts, block: number, branch: number, limit: number): number[] {
  const { next, other } = facts.blocks[block];
  const otherwise = new Set(blocksFrom(facts, branch === next ? other : next, block, 4 * limit));
  return blocksFrom(facts, branch, block, limit).filter((number) => !otherwise.has(number));
}
