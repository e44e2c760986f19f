// Follows functions that are used as values: into fields, globals, parameters and threads.
import { append } from "../ir/collections.js";
import type { FragmentFacts } from "../ir/facts.js";
import type { DataKey, Path, Value } from "../ir/path.js";
import { dataKeyOf, functionOfValue, pathOfValue } from "../ir/path.js";
import type { Definitions } from "./definitions.js";
import type { Procedure } from "./program.js";

const THREAD = "thread";
const VARIABLE = /^\^*[#%]\d+$/;

/** A field or global, or one function's parameter or local. */
function slotOf(path: Path, procedure: Procedure): string | undefined {
  if (!VARIABLE.test(path)) return dataKeyOf(path);
  return path[0] === "^" ? procedure.parent && slotOf(path.slice(1), procedure.parent) : `${procedure.index}${path}`;
}

export class FunctionValues {
  private readonly held = new Map<string, Set<Procedure>>();

  /** Calls must have their direct targets already. Marks the procedures that are taken or run as threads. */
  constructor(procedures: readonly Procedure[], stored: FragmentFacts["targets"], definitions: Definitions) {
    const flows = new Map<string, string[]>();
    const put = (slot: string | undefined, key: string, from?: Procedure): void => {
      for (const target of definitions.find(key, from)) {
        if (slot !== THREAD) target.addressTaken = true;
        if (slot) this.heldIn(slot).add(target);
      }
    };
    for (const { slot, function: key } of stored) put(slot, key);

    for (const procedure of procedures) {
      const { ops, variables } = procedure.facts;
      const flow = (value: Value, to: () => string | undefined): void => {
        if (typeof value !== "string") return;
        const key = functionOfValue(value);
        if (key !== undefined) return put(to(), key, procedure);
        const path = pathOfValue(value) as Path;
        const kind = VARIABLE.test(path) ? (variables[Number(path.slice(1))]?.kind ?? "unknown") : undefined;
        const from =
          kind === "callable" || kind === "unknown" || (!kind && to() === THREAD) ? slotOf(path, procedure) : undefined;
        const slot = from && to();
        if (from && slot) append(flows, from, slot);
      };
      for (const op of ops) {
        if (op.op === "assign") flow(op.value, () => slotOf(op.to, procedure));
        else if (op.op === "spawn") {
          flow(op.run, () => THREAD);
          for (const value of op.args) flow(value, () => undefined);
        }
      }
      for (const { op, targets } of procedure.calls) {
        op.args.forEach((value, index) =>
          flow(value, () => (targets.length === 1 ? `${targets[0].index}%${index}` : undefined)),
        );
      }
    }
    this.spread(flows);
    for (const entry of this.held.get(THREAD) ?? []) entry.threadEntry = true;
  }

  inSlot(slot: DataKey): Procedure[] {
    return [...(this.held.get(slot) ?? [])].sort((a, b) => a.index - b.index);
  }

  /** The functions that a call through `pointer` may reach. */
  at(pointer: Path, caller: Procedure): Procedure[] {
    const slot = slotOf(pointer, caller);
    return slot === undefined || slot.startsWith("?::") ? [] : this.inSlot(slot);
  }

  private heldIn(slot: string): Set<Procedure> {
    let functions = this.held.get(slot);
    if (!functions) this.held.set(slot, (functions = new Set()));
    return functions;
  }

  private spread(flows: ReadonlyMap<string, string[]>): void {
    const pending = [...this.held.keys()];
    for (let slot = pending.pop(); slot !== undefined; slot = pending.pop()) {
      for (const next of flows.get(slot) ?? []) {
        const into = this.heldIn(next);
        const before = into.size;
        for (const procedure of this.heldIn(slot)) into.add(procedure);
        if (into.size > before) pending.push(next);
      }
    }
  }
}
