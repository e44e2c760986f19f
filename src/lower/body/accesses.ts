import type { AccessOp } from "../../ir/ops.js";
import type { Path } from "../../ir/path.js";
import { POINTEE, variableIndex } from "../../ir/path.js";
import type { Position } from "../../ir/place.js";
import { kindOf } from "../names/shapes.js";
import type { Frame } from "./frame.js";
import type { Operand } from "./operand.js";

/** Records the use of an object that another thread could reach. */
export function noteAccess(
  frame: Frame,
  operand: Operand,
  at: Position,
  write: boolean,
  how?: AccessOp["how"],
  relocates?: boolean,
): void {
  const { place, type } = operand;
  if (place === undefined || operand.quiet || frame.scratchDepth > 0 || (type.array && !how)) return;
  const path = operand.pointee ? `${place}|${POINTEE}` : place;
  if (!isShareable(frame, path)) return;
  const kind = kindOf(type);
  if (kind === "lock" || kind === "guard" || kind === "condition") return;
  const op: AccessOp = { op: "access", at, path, write };
  const manner = how !== "free" && (kind === "synchronized" || frame.marksAccesses) ? "marked" : how;
  if (manner) op.how = manner;
  if (relocates) op.relocates = true;
  frame.emit(op);
}

function isShareable(frame: Frame, path: Path): boolean {
  if (path[0] !== "#" && path[0] !== "%") return path[0] !== "f" && path[0] !== "r" && path !== "?" && path !== "this";
  const variable = frame.variables[variableIndex(path)];
  if (!variable || variable.escapes || variable.reference || variable.array || variable.holds) return !!variable;
  if (!path.includes("|")) return false;
  if (variable.kind === "record" && frame.isCpp && frame.usage.receivers.has(variable.name)) return true;
  return variable.kind === "pointer" || variable.kind === "unknown" || /[*&]\||\|!/.test(path);
}
