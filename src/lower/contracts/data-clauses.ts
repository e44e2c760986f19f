// Turns annotations on data and locks into facts about the whole program.
import type { Clause, Subject } from "../../ir/clauses.js";
import type { Declared } from "../../ir/facts.js";
import type { DataKey, Path } from "../../ir/path.js";
import { isFieldStep, ownerOfField, rootOf, THIS, UNKNOWN } from "../../ir/path.js";
import type { Frame } from "../body/frame.js";
import { dataOfSubject, keyOfSubject, pathOfSubject } from "./subjects.js";

type Body<T> = T extends unknown ? Omit<T, "file" | "at" | "dialect" | "spelling"> : never;

/** `own`: the field or global that the clause is attached to. */
export function recordDeclared(frame: Frame, clause: Clause, own?: DataKey): void {
  const { at, dialect, spelling } = clause;
  for (const body of bodiesOf(frame, clause, own))
    frame.home.facts.declared.push({ ...body, file: frame.file, at, dialect, spelling });
}

function bodiesOf(frame: Frame, clause: Clause, own: DataKey | undefined): Body<Declared>[] {
  const keysOf = (subjects: readonly Subject[]): DataKey[] =>
    subjects.flatMap((subject) => keyOfSubject(frame, subject) ?? []);
  const covered = (subjects: readonly Subject[] | undefined): { data: DataKey; within?: DataKey }[] =>
    subjects ? subjects.flatMap((subject) => dataOfSubject(frame, subject)) : own === undefined ? [] : [{ data: own }];
  switch (clause.kind) {
    case "guarded-by": {
      const lock = clause.lock && pathOfSubject(frame, clause.lock);
      if (clause.lock && lock === undefined) return [];
      const { writesOnly, pointee } = clause;
      return covered(clause.data).map((data) => ({
        kind: "guard",
        ...data,
        lock: lock && relativeTo(data.data, lock),
        writesOnly,
        pointee,
      }));
    }
    case "interlocked":
      return covered(undefined).map((data) => ({ kind: "interlocked", ...data }));
    case "read-only":
    case "readable-unlocked":
    case "unprotected":
      return covered(clause.data.length > 0 ? clause.data : undefined).map((data) => ({ kind: clause.kind, ...data }));
    case "lock-kind":
      return own === undefined
        ? []
        : [{ kind: "lock-kind", lock: own, lockKind: clause.lockKind, recursive: clause.recursive }];
    case "lock-level":
      return own === undefined ? [] : [{ kind: "lock-level", lock: own, level: clause.level }];
    case "level-order":
      return [{ kind: "level-order", first: clause.first, second: clause.second }];
    case "acquired-before":
      return own === undefined ? [] : keysOf(clause.locks).map((second) => ({ kind: "order", first: own, second }));
    case "acquired-after":
      return own === undefined ? [] : keysOf(clause.locks).map((first) => ({ kind: "order", first, second: own }));
    case "lock-order":
      return keysOf(clause.locks).flatMap((second, index, keys) =>
        index === 0 ? [] : [{ kind: "order", first: keys[index - 1], second }],
      );
    case "covers":
      return keysOf([clause.lock]).flatMap((lock) =>
        keysOf(clause.locks).map((each) => ({ kind: "covers", lock, covered: each })),
      );
    case "bad":
      return [{ kind: "bad", problem: clause.problem }];
    default:
      return [];
  }
}

/** A lock of the datum's own type, named without an instance, is that of the same object. */
function relativeTo(data: DataKey, lock: Path): Path {
  if (rootOf(lock) !== UNKNOWN || !isFieldStep(data)) return lock;
  const first = rootOf(lock.slice(2));
  return isFieldStep(first) && ownerOfField(first) === ownerOfField(data) ? THIS + lock.slice(1) : lock;
}
