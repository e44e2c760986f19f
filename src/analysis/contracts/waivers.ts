// Where data needs no lock, because no other thread can see it.
import type { Path } from "../../ir/path.js";
import { isLocal, isWithin, lastStep, parentOf, rootOf, THIS, variableIndex } from "../../ir/path.js";
import type { Procedure } from "../../link/program.js";
import type { Core } from "../core.js";

/** Declared to run while no other thread does. */
export function runsAlone({ program }: Core, { facts, contracts }: Procedure, index: number): boolean {
  if (contracts.some(({ kind }) => kind === "single-threaded")) return true;
  const changes = facts.ops.flatMap((op, at) => {
    if (op.op === "competing") return [{ at, competing: op.competing }];
    const kind = op.op === "call" ? program.contractsOf(op.callee).find((each) => each.kind.endsWith("-threads"))?.kind : undefined;
    return kind ? [{ at, competing: kind === "starts-threads" }] : [];
  });
  // A function that starts the competition begins alone.
  let depth = changes[0]?.competing ? 1 : 0;
  for (const { at, competing } of changes) if (at < index) depth = Math.max(0, depth + (competing ? -1 : 1));
  return depth > 0;
}

/** The object is being made or torn down here, or is declared private. */
export function isPrivate({ locks }: Core, { facts }: Procedure, index: number, object: Path, lock: Path | undefined): boolean {
  const isOwnPart = (whole: Path): boolean => isWithin(object, whole) && !/[*&]\|/.test(object.slice(whole.length));
  if ((facts.role === "constructor" || facts.role === "destructor") && rootOf(object) === THIS) return true;
  const variable = isLocal(object) ? facts.variables[variableIndex(rootOf(object))] : undefined;
  let isUnshared = variable?.kind === "record" && !variable.reference && isOwnPart(rootOf(object));
  let isInvisible = false;
  for (const [at, op] of facts.ops.entries()) {
    const covers = (data: Path): boolean => isWithin(object, data) || (data[0] === "?" && object.includes(lastStep(data)));
    if (op.op === "destroy" && at > index && locks.resolve(op.lock) === lock && !facts.ops.some((each) => each.op === "acquire")) return true;
    if (at >= index) continue;
    if (op.op === "allocate" && isOwnPart(op.object)) isUnshared = true;
    else if (op.op === "init" && locks.resolve(op.lock) === lock && lock !== undefined && parentOf(lock) !== undefined) isUnshared = true;
    else if (op.op === "spawn" || (op.op === "acquire" && lock !== undefined && locks.resolve(op.lock) === lock)) isUnshared = false;
    else if (op.op === "assign" && op.to.includes("::") && op.value === rootOf(object)) isUnshared = false;
    else if ((op.op === "invisible" || op.op === "protected") && covers(op.data)) isInvisible = true;
    else if (op.op === "visible" && covers(op.data)) isInvisible = isUnshared = false;
  }
  return isUnshared || isInvisible;
}
