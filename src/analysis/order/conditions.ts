import { rootOf } from "../../ir/path.js";
import type { Condition } from "../../ir/range.js";
import { contains, includes, meet, POSITIVE } from "../../ir/range.js";
import type { Binding } from "../../link/binding.js";
import { valueOfRoot } from "../../link/binding.js";
import { MAX_CONDITIONS } from "./limits.js";

/**
 * A callee's conditions on its parameters in the caller's terms, added to what is `known` there. None if the
 * call's arguments rule them out.
 */
export function carryConditions(
  conditions: readonly Condition[],
  binding: Binding,
  known: readonly Condition[],
): readonly Condition[] | undefined {
  let carried = known;
  for (const { key, range } of conditions) {
    if (key !== rootOf(key)) continue;
    const value = valueOfRoot(key, binding);
    if (value === null) continue;
    if (typeof value === "number") {
      if (!contains(range, value)) return undefined;
    } else if (value[0] === "&" || value.startsWith("fn:")) {
      if (!meet(range, POSITIVE)) return undefined;
    } else if (value[0] === "%") {
      const earlier = carried.find((condition) => condition.key === value);
      const both = earlier ? meet(earlier.range, range) : range;
      if (!both) return undefined;
      carried = [{ key: value, range: both }, ...carried.filter((condition) => condition !== earlier)];
    }
  }
  return carried.length > MAX_CONDITIONS ? carried.slice(0, MAX_CONDITIONS) : carried;
}

/** Whether `weaker` holds wherever `stronger` does. */
export function implies(stronger: readonly Condition[], weaker: readonly Condition[]): boolean {
  return weaker.every(({ key, range }) => stronger.some((other) => other.key === key && includes(range, other.range)));
}
