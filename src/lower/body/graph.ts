import type { BasicBlock, Op, Test } from "../../ir/ops.js";
import type { Position } from "../../ir/place.js";
import { lineOf } from "../../ir/place.js";

/** A block under construction. */
export class Node {
  ops: Op[] = [];
  next: Node | undefined = undefined;
  other: Node | undefined = undefined;
  test: Test | undefined = undefined;
  /** When it was first filled, which follows the source. */
  order = 0;
  predecessors = 0;
  index = -1;
}

/** Builds one function's control-flow graph. */
export class Graph {
  readonly entry = new Node();
  current = this.entry;
  /** Where to place every op, while lowering code that stands in another file. */
  displaced: Position | undefined;
  /** How many ops may have changed a lock's state. */
  lockOps = 0;
  private placed = 0;

  emit(op: Op): void {
    if (this.displaced !== undefined) op.at = this.displaced;
    const { ops } = this.current;
    if (op.op === "access") {
      for (let i = ops.length - 1; i >= 0; i--) {
        const earlier = ops[i];
        if (earlier.op !== "access" || lineOf(earlier.at) !== lineOf(op.at)) break;
        const isAlike = earlier.write === op.write && earlier.how === op.how && earlier.relocates === op.relocates;
        if (earlier.path === op.path && isAlike) return;
      }
    } else if (op.op === "acquire" || op.op === "release") this.lockOps++;
    ops.push(op);
  }

  /** Goes on in `node`, leaving the current block as it is. */
  resume(node: Node): void {
    node.order ||= ++this.placed;
    this.current = node;
  }

  /** Falls through into `node`. */
  enter(node: Node): void {
    this.current.next = node;
    this.resume(node);
  }

  jump(to: Node): void {
    this.current.next = to;
    this.stop();
  }

  /** What follows cannot be reached from here. */
  stop(): void {
    this.resume(new Node());
  }

  /** With no test, control may go either way. */
  branch(test: Test | undefined, whenTrue: Node, whenFalse: Node): void {
    const swap = test?.inverted;
    if (test && this.displaced !== undefined) test.at = this.displaced;
    this.current.test = test;
    this.current.other = swap ? whenTrue : whenFalse;
    this.jump(swap ? whenFalse : whenTrue);
  }

  /** The reachable blocks in reverse postorder, with straight runs joined. */
  finish(): { ops: Op[]; blocks: BasicBlock[] } {
    const order = reversePostorder(this.entry);
    const ops: Op[] = [];
    const kept: Node[] = [];
    const blocks: BasicBlock[] = [];
    for (const first of order) {
      if (first.predecessors < 0) continue;
      const from = ops.length;
      let last = first;
      for (;;) {
        for (const op of last.ops) ops.push(op);
        if (last.other || last.next?.predecessors !== 1) break;
        last = last.next;
        last.predecessors = -1;
      }
      first.index = blocks.length;
      kept.push(last);
      blocks.push({ from, to: ops.length, next: -1, other: -1 });
    }
    kept.forEach((last, index) => {
      const block = blocks[index];
      block.next = last.next?.index ?? -1;
      block.other = last.other?.index ?? -1;
      if (last.test) block.test = last.test;
    });
    return { ops, blocks };
  }
}

/** The first block from `node` on that does something. An empty endless loop stays as it is. */
function skipEmpty(node: Node | undefined): Node | undefined {
  let target = node;
  for (let steps = 0; target?.next && !target.other && target.ops.length === 0 && steps < 64; steps++)
    target = target.next;
  return target;
}

function reversePostorder(entry: Node): Node[] {
  const order: Node[] = [];
  const stack: { node: Node; pending: Node[] }[] = [];
  const visit = (node: Node): void => {
    if (node.predecessors++ > 0) return;
    const next = (node.next = skipEmpty(node.next));
    const other = (node.other = skipEmpty(node.other));
    // The later successor is taken first, so that it comes last.
    const pending = next && other ? (next.order <= other.order ? [next, other] : [other, next]) : next ? [next] : [];
    stack.push({ node, pending });
  };
  visit(entry);
  while (stack.length > 0) {
    const top = stack[stack.length - 1];
    const successor = top.pending.pop();
    if (successor) visit(successor);
    else order.push((stack.pop() as typeof top).node);
  }
  return order.reverse();
}
