// A wait for several handles at once.
import type { AcquireOp } from "../../ir/ops.js";
import type { Path } from "../../ir/path.js";
import { pathOfValue } from "../../ir/path.js";
import { exactly } from "../../ir/range.js";
import type { Effect } from "../../models/library.js";
import type { Frame } from "../body/frame.js";
import { pathOf } from "../body/operand.js";
import { passesTest } from "./argument-tests.js";
import type { ModelCall } from "./effects.js";

/** By index, the handles that the function has put in an array so far. */
function elementsOf({ graph }: Frame, array: Path): Map<number, Path> {
  const elements = new Map<number, Path>();
  const nodes = new Set([graph.entry]);
  for (const { ops, next, other } of nodes) {
    for (const successor of [next, other]) if (successor) nodes.add(successor);
    for (const op of ops) {
      if (op.op !== "assign" || !op.to.startsWith(array)) continue;
      const index = /^\|\[(\d+)\]$/.exec(op.to.slice(array.length))?.[1];
      const handle = pathOfValue(op.value);
      if (index !== undefined && handle !== undefined) elements.set(Number(index), handle);
    }
  }
  return elements;
}

export function acquireElements(call: ModelCall, effect: Extract<Effect, { do: "acquire-elements" }>): void {
  const { frame, site, operands } = call;
  const elements = elementsOf(frame, pathOf(call.operand(effect.array)));
  const takesAll = passesTest(effect.allIf, site, operands) !== false;
  const timeouts = passesTest(effect.certainIf, site, operands) ? [] : effect.failure;
  let follows = false;
  for (const [index, lock] of elements) {
    const others = takesAll ? [] : [...elements.keys()].filter((each) => each !== index);
    const attempt: AcquireOp["attempt"] = {
      success: [exactly(takesAll ? 0 : index)],
      failure: [...others, ...timeouts].map(exactly),
      result: call.result(),
      ...(follows && { follows }),
    };
    const traits = { type: "", recursive: true } as const;
    frame.emit({ op: "acquire", at: site.at, lock, mode: "exclusive", traits, attempt, byOrigin: true });
    follows = true;
  }
}
