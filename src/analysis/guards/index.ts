import type { DataKey } from "../../ir/path.js";
import { pass } from "../core.js";

/** For each datum that the code keeps under a lock, that lock's class. */
export const inferredGuards = pass((): ReadonlyMap<DataKey, DataKey> => new Map());

/** Data that a declared guard or a rule of this folder answers for, so that `data-race` need not. */
export const explainedData = pass(
  ({ program }): ReadonlySet<DataKey> =>
    new Set(program.declared.flatMap((declared) => ("data" in declared ? [declared.data] : []))),
);
