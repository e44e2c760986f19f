import type { Expr } from "../../ir/ast.js";
import type { Path } from "../../ir/path.js";
import { embed, isGlobal, pathOfValue } from "../../ir/path.js";
import type { Position } from "../../ir/place.js";
import { evaluate } from "../body/expressions.js";
import type { Frame } from "../body/frame.js";
import type { Operand } from "../body/operand.js";
import { termOf } from "../body/operand.js";
import { lastName } from "../names/symbols.js";
import type { Type } from "../names/types.js";

/** Still to be lowered, or lowered already. */
export type Argument = Expr | Operand;

export interface Site {
  at: Position;
  /** As written. */
  name: string;
  args: readonly Argument[];
  /** Where the result may go; null if it is not used. */
  into?: Path | null;
  typeArgs?: Type[];
  /** The object of a modelled method. */
  self?: Operand;
}

const MAX_SYMBOL_LENGTH = 200;

export function siteOf(at: Position, name: string, args: readonly Argument[], into?: Path | null): Site {
  return { at, name, args, into, typeArgs: undefined, self: undefined };
}

export function withSelf({ at, name, args, into, typeArgs }: Site, self: Operand): Site {
  return { at, name, args, into, typeArgs, self };
}

export function isExpr(argument: Argument): argument is Expr {
  return "kind" in argument;
}

/** Lowers an argument without reading it. */
export function lowered(frame: Frame, argument: Argument): Operand {
  return isExpr(argument) ? evaluate(frame, argument) : argument;
}

export function positionOf(argument: Argument, site: Site): Position {
  return isExpr(argument) ? argument.at : site.at;
}

/**
 * A name for a call's result, so that `lock(get(x))` pairs with `unlock(get(x))`. It stands under the object or the
 * first argument, where a caller can substitute its own.
 */
export function symbolicResult(name: string, operands: readonly Operand[]): Path | undefined {
  const base = pathOfValue(operands[0]?.value);
  const isUnder = base !== undefined && !base.startsWith("fn:");
  const terms = (isUnder ? operands.slice(1) : operands).map(termOf);
  if (name === "" || (name.includes("operator") && !/^operator(\[\]|->|\*)$/.test(name)) || terms.includes(undefined))
    return undefined;
  const call = `!${lastName(name)}(${embed(terms.join(","))})`;
  const path = isUnder ? `${base}|${call}` : `::${call}`;
  return path.length > MAX_SYMBOL_LENGTH || (isUnder && !isGlobal(base) && base[0] === "?") ? undefined : path;
}
