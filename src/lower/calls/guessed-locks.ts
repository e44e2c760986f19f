// Locks and guards whose types are not in sight, such as a template's parameter, known by their names alone.
import type { LockTraits } from "../../ir/ops.js";
import { NONZERO } from "../../ir/range.js";
import type { Frame } from "../body/frame.js";
import type { Operand } from "../body/operand.js";
import { NOTHING, objectAt, pathOf } from "../body/operand.js";
import { resultPlace } from "../body/places.js";
import { lastName } from "../names/symbols.js";
import type { Type } from "../names/types.js";
import { BOOL, isDirect, typeWith } from "../names/types.js";
import type { Site } from "./site.js";

export const GUESSED: LockTraits = { type: "", recursive: "unknown", guessed: true };

const LOCK_METHOD = /^(try_?)?(un)?lock(_shared)?$/i;
const GUARD_TYPE = /(lock(er)?|lock_?(guard|holder|scope)|(mutex|scoped?)_?guard)(_t)?$/i;

export function lockByName(frame: Frame, object: Operand, name: string, site: Site): Operand | undefined {
  const match = site.args.length === 0 && !object.type.model ? LOCK_METHOD.exec(name) : null;
  if (!match) return undefined;
  const [, tries, releases, shared] = match;
  const { at } = site;
  const lock = pathOf(object);
  const mode = shared ? "shared" : "exclusive";
  if (tries) {
    const result = resultPlace(frame, site.into, at, BOOL);
    frame.emit({ op: "acquire", at, lock, mode, traits: GUESSED, attempt: { success: [NONZERO], result } });
    return objectAt(result, BOOL);
  }
  // A `lock` whose result is used is rather a weak pointer's.
  if (site.into !== null) return undefined;
  frame.emit(
    releases
      ? { op: "release", at, lock, mode: "any", traits: GUESSED }
      : { op: "acquire", at, lock, mode, traits: GUESSED },
  );
  return NOTHING;
}

/** An unknown type, named like a guard, as which a variable with one argument can be taken. */
export function guessedGuardType(type: Type): Type | undefined {
  const name = lastName(type.name);
  if (
    type.base !== "unknown" ||
    !isDirect(type) ||
    type.reference ||
    !GUARD_TYPE.test(name) ||
    /(block|clock|unlock(er)?)(_t)?$/i.test(name)
  )
    return undefined;
  return typeWith(type, { model: { kind: "guard", mode: /read|shared/i.test(name) ? "shared" : "exclusive" } });
}
