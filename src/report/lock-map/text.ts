import type { LockInfo, LockMap, LockNesting } from "../../ir/finding.js";
import { groupBy } from "../collections.js";
import { TERMINAL_TAKERS_PER_LOCK } from "../limits.js";
import { printable } from "../printable.js";
import { counted, formatNumber, formatPlace } from "../words.js";

export function lockMapText({ locks, nestings }: LockMap): string {
  const names = new Map(locks.map((lock) => [lock.id, lock.name]));
  const inside = groupBy(nestings, (nesting) => nesting.outer);
  const describeNesting = ({ inner, function: name, place, inCycle }: LockNesting): string =>
    `${names.get(inner) ?? inner}, in ${name} at ${formatPlace(place)}${inCycle ? " [cycle]" : ""}`;
  const blocks = locks.map((lock) => [
    headingOf(lock),
    ...section(
      "guards",
      lock.guards.map(({ name, source }) => `${name} (${source})`),
    ),
    ...section("taken by", takersOf(lock)),
    ...section("then takes", (inside.get(lock.id) ?? []).map(describeNesting)),
  ]);
  const inCycles = formatNumber(nestings.filter((nesting) => nesting.inCycle).length);
  const total = `${counted(locks.length, "lock")}, ${counted(nestings.length, "nesting")}, ${inCycles} in cycles.`;
  return [...blocks, [total]].map((lines) => `${lines.map(printable).join("\n")}\n`).join("\n");
}

function headingOf({ name, kind, recursive, place }: LockInfo): string {
  return `${name} (${kind}${recursive ? ", recursive" : ""})${place ? ` at ${formatPlace(place)}` : ""}`;
}

function takersOf({ takenBy }: LockInfo): string[] {
  const shown = takenBy.slice(0, TERMINAL_TAKERS_PER_LOCK).map((each) => `${each.function} at ${formatPlace(each)}`);
  const omitted = takenBy.length - shown.length;
  return omitted > 0 ? [...shown, `… and ${formatNumber(omitted)} more, which --format json lists`] : shown;
}

function section(label: string, items: string[]): string[] {
  return items.map((item, index) => `  ${(index === 0 ? label : "").padEnd(12)}${item}`);
}
