import type { Test } from "../../ir/ops.js";
import type { Path, Value } from "../../ir/path.js";
import { pathOfValue, UNKNOWN } from "../../ir/path.js";
import type { Type } from "../names/types.js";
import { INT, UNKNOWN_TYPE, withoutReference } from "../names/types.js";

export type Comparison = Omit<Test, "at">;

/** What an expression stands for. */
export interface Operand {
  type: Type;
  value: Value;
  /** The object that it names, if it is an lvalue or a temporary. */
  place?: Path;
  /** `place` is a pointer's path, and stands for its pointee. */
  pointee?: true;
  /** Using it is no access to shared data. */
  quiet?: true;
  /** An expression over paths, where `value` is unknown. */
  key?: string;
  /** It is a remainder, so it can be below what it was computed from. */
  wraps?: true;
  /** It is the truth of this comparison. */
  test?: Comparison;
  /** A temporary, or passed through `std::move`. */
  movable?: true;
  /** Wrapped as by `std::ref`. */
  lent?: true;
  /** The arguments that `bind` tied to the function in `value`. */
  bound?: Operand[];
  /** It points at the object that embeds this one; a cast will say of which type. */
  embedded?: Path;
  /** A static initializer for a lock. */
  makes?: "mutex" | "recursive-mutex";
}

/** A value that names no object. All operands are made here or by `copyOf`: with one layout, V8 reads them much faster. */
export function computed(type: Type, value: Value, test?: Comparison, key?: string): Operand {
  return {
    type,
    value,
    place: undefined,
    pointee: undefined,
    quiet: undefined,
    key,
    wraps: undefined,
    test,
    movable: undefined,
    lent: undefined,
    bound: undefined,
    embedded: undefined,
    makes: undefined,
  };
}

export const NOTHING: Operand = computed(UNKNOWN_TYPE, null);

/** Spelled out, since a spread would cost ten times as much here. */
function copyOf(operand: Operand): Operand {
  const { type, value, place, pointee, quiet, key, wraps, test, movable, lent, bound, embedded, makes } = operand;
  return { type, value, place, pointee, quiet, key, wraps, test, movable, lent, bound, embedded, makes };
}

export function operandWith(operand: Operand, changes: Partial<Operand>): Operand {
  return Object.assign(copyOf(operand), changes);
}

/** The same operand, whose use is no access. */
export function quietly(operand: Operand): Operand {
  const copy = copyOf(operand);
  copy.quiet = true;
  return copy;
}

export function unknown(type: Type): Operand {
  return computed(withoutReference(type), null);
}

export function constant(value: number, type: Type = INT): Operand {
  return computed(type, value);
}

/** An array's value is its address. */
export function objectAt(place: Path, type: Type): Operand {
  const object = computed(withoutReference(type), type.array ? `&${place}` : place);
  object.place = place;
  return object;
}

/** The object that the pointer at `place` points at. */
export function pointeeAt(place: Path, type: Type): Operand {
  const object = computed(type, place);
  object.place = place;
  object.pointee = true;
  return object;
}

/** The object that an operand names or points at. */
export function pathOf(operand: Operand | undefined): Path {
  return pathOfValue(operand?.value) ?? operand?.place ?? UNKNOWN;
}

/** An operand as part of a condition's key, if it has a name. */
export function termOf({ value, key }: Operand): string | undefined {
  if (typeof value === "number") return String(value);
  if (value !== null) return `{${pathOfValue(value)}}`;
  return key === undefined ? undefined : `(${key.slice(1)})`;
}
