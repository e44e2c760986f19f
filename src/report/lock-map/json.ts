import type { LockMap } from "../../ir/finding.js";
import { columnOf, lineOf, type Place } from "../../ir/place.js";

/** The form that schemas/lock-map.schema.json describes. */
export function lockMapJson({ locks, nestings }: LockMap): string {
  const document = {
    version: 1,
    locks: locks.map(({ id, name, kind, recursive, place, guards, takenBy }) => ({
      id,
      name,
      kind,
      recursive,
      location: place && locationOf(place),
      guards: guards.map(({ name, source }) => ({ name, source })),
      takenBy: takenBy.map((each) => ({ function: each.function, location: locationOf(each) })),
    })),
    nestings: nestings.map(({ outer, inner, function: name, place, inCycle }) => ({
      outer,
      inner,
      function: name,
      location: locationOf(place),
      inCycle,
    })),
  };
  return `${JSON.stringify(document, undefined, 2)}\n`;
}

function locationOf({ file, at }: Place): { file: string; line: number; column: number } {
  return { file, line: lineOf(at), column: columnOf(at) };
}
