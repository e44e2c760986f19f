import type { FunctionFacts } from "../../ir/facts.js";
import type { Path, Value } from "../../ir/path.js";
import {
  functionOfValue, isGlobal, isIndirectStep, isWithin, parentOf, pathOfValue, RESULT, rootOf, THIS, variableIndex,
} from "../../ir/path.js";
import { bindingOf, valueOfRoot } from "../../link/binding.js";
import type { Procedure } from "../../link/program.js";
import type { Core } from "../core.js";
import { pass } from "../core.js";
import { threadModel } from "../threads/index.js";
import { dataCatalog } from "./data.js";
import { alwaysRuns } from "./flow.js";

/** The objects that a function has to itself, because it makes them or ends them. */
interface Ownership {
  objects: Path[];
  /** Those of its roots that it is sure to make or end, so that they are its caller's alone too. */
  roots: string[];
  /** It sets up or destroys a global lock, so nothing can be using that lock's data. */
  globals: boolean;
}

/** Tells where an object cannot be shared: before it is published, after its last user, or with no thread about. */
export class Lifetimes {
  private readonly ownership: (Ownership | undefined)[] = [];

  /** The functions that start a thread, themselves or in a callee. */
  private readonly starters: Set<Procedure>;
  private readonly joiners = new Set<Procedure>();
  /** The functions with statements that say where threads compete, or which data they see. */
  private readonly annotated = new Set<Procedure>();

  constructor(private readonly core: Core) {
    this.starters = new Set(threadModel(core).starts.map(({ procedure }) => procedure));
    for (const starter of this.starters) {
      for (const { caller, certain } of starter.callers) if (certain) this.starters.add(caller);
    }
    for (const component of core.program.components) {
      for (const procedure of component) this.ownership[procedure.index] = this.ownershipIn(procedure);
    }
  }

  /** `object` is unknown if the function cannot name it. */
  isUnshared(procedure: Procedure, index: number, object: Path | undefined): boolean {
    const { facts } = procedure;
    if (facts.ops[index - 1]?.op === "once" || procedure.contracts.some(({ kind }) => kind === "single-threaded")) return true;
    if (this.annotated.has(procedure) && isDeclaredAlone(procedure, index, object)) return true;
    const handlesThreads = this.starters.has(procedure) || this.joiners.has(procedure);
    if (handlesThreads && threadModel(this.core).isQuiet({ procedure, index })) return true;
    if (facts.name === "main" && !this.starters.has(procedure)) return true;
    if (object === undefined) return false;
    if (facts.role === "constructor" || facts.role === "destructor") {
      if (this.belongsTo(object, THIS)) return true;
    }
    if (this.isGivenToThread(procedure, index, rootOf(object))) return false;
    const ownership = this.ownership[procedure.index];
    if (ownership?.globals && isGlobal(object)) return true;
    if (isLocalObject(rootOf(object), facts) && this.belongsTo(object, rootOf(object))) return true;
    return ownership?.objects.some((owned) => this.belongsTo(object, owned)) ?? false;
  }

  /** Whether `object` is `owner` or a part of it. What it points at is a part, unless that has a lock of its own. */
  belongsTo(object: Path, owner: Path): boolean {
    if (!isWithin(object, owner)) return false;
    const catalog = dataCatalog(this.core);
    const steps = object.slice(owner.length).split("|");
    return !steps.some((step) => isIndirectStep(step) && catalog.ownsLock(catalog.shapeOf(step)?.type ?? ""));
  }

  private isGivenToThread(procedure: Procedure, index: number, root: string): boolean {
    if (!this.starters.has(procedure)) return false;
    const startingCalls = procedure.calls.filter(({ targets }) => targets.some((target) => this.starters.has(target)));
    return procedure.facts.ops.slice(0, index).some((op) => {
      if (op.op !== "spawn" && (op.op !== "call" || !startingCalls.some((site) => site.op === op))) return false;
      const values = [op.self, ...op.args, op.op === "spawn" ? op.run : null];
      return isGlobal(root) || values.some((value) => this.lends(value, root, procedure));
    });
  }

  private lends(value: Value | undefined, root: string, procedure: Procedure): boolean {
    const key = functionOfValue(value);
    if (key === undefined) return rootOf(pathOfValue(value) ?? "") === root;
    const captures = this.core.program.resolve(key, procedure)?.facts.captures;
    return captures !== undefined && [...captures.byReference, ...captures.byCopy].includes(root);
  }

  private ownershipIn(procedure: Procedure): Ownership | undefined {
    const { facts } = procedure;
    const objects = new Set<Path>();
    const roots = new Set<string>();
    const fresh = new Set<Path>();
    let globals = false;
    const own = (object: Path | undefined, surely: boolean): void => {
      if (object === undefined) return;
      objects.add(object);
      if (surely && (object === THIS || /^%\d+$/.test(object))) roots.add(object);
    };
    let nextCall = 0;
    facts.ops.forEach((op, index) => {
      if (op.op === "join") this.joiners.add(procedure);
      else if (op.op === "competing" || op.op === "invisible" || op.op === "protected") this.annotated.add(procedure);
      else if (op.op === "allocate") fresh.add(op.object);
      else if (op.op === "assign" && fresh.has(pathOfValue(op.value) ?? "")) fresh.add(op.to);
      else if (op.op === "access" && op.how === "free") own(op.path, alwaysRuns(facts, index));
      else if (op.op === "init" || op.op === "destroy") {
        const lock = this.core.locks.resolve(op.lock);
        globals ||= parentOf(lock) === undefined && isGlobal(lock);
        own(this.ownerOfLock(lock), op.op === "init" || alwaysRuns(facts, index));
      } else if (procedure.calls[nextCall]?.index === index) {
        const { op: call, targets, certain } = procedure.calls[nextCall++];
        for (const root of (certain && this.ownership[targets[0].index]?.roots) || []) {
          const object = pathOfValue(valueOfRoot(root, bindingOf(call, facts, targets[0].facts)));
          if (root !== RESULT) own(object, alwaysRuns(facts, index));
          else if (object !== undefined) fresh.add(object);
        }
      }
    });
    if (fresh.has(RESULT) || returnsOneOf(facts, objects)) roots.add(RESULT);
    if (objects.size + fresh.size === 0 && !globals) return undefined;
    return { objects: [...objects, ...fresh], roots: [...roots], globals };
  }

  /** The outermost object that embeds a lock. */
  private ownerOfLock(lock: Path): Path | undefined {
    const steps = lock.split("|");
    let last = steps.length - 1;
    while (last > 1 && !isIndirectStep(steps[last - 1])) last--;
    return last > 0 ? steps.slice(0, last).join("|") : undefined;
  }
}

/** A function that sets up the lock of a local object and returns the object has made it, by whatever allocator. */
function returnsOneOf(facts: FunctionFacts, objects: ReadonlySet<Path>): boolean {
  if (objects.size === 0) return false;
  return facts.ops.some(
    (op) => op.op === "assign" && op.to === RESULT && typeof op.value === "string" && op.value[0] === "#"
      && objects.has(op.value),
  );
}

function isLocalObject(root: string, facts: FunctionFacts): boolean {
  const variable = facts.variables[variableIndex(root)];
  return variable?.kind === "record" && !variable.reference;
}

/** Whether annotations say that no other thread runs here, or that none can see the object. */
function isDeclaredAlone(procedure: Procedure, index: number, object: Path | undefined): boolean {
  let alone = false;
  let hidden = false;
  const { ops } = procedure.facts;
  for (let at = 0; at < index; at++) {
    const op = ops[at];
    if (op.op === "competing") alone = !op.competing;
    else if (op.op === "visible" || op.op === "invisible" || op.op === "protected") {
      if (object !== undefined && rootOf(object) === rootOf(op.data)) hidden = op.op !== "visible";
    }
  }
  return alone || hidden;
}

export const lifetimes = pass((core) => new Lifetimes(core));
