import type { Clause } from "../../ir/clauses.js";
import { evaluate } from "../body/expressions.js";
import type { Frame } from "../body/frame.js";
import { pathOf } from "../body/operand.js";
import { recordContracts } from "./function-clauses.js";
import { dataOfSubject, pathOfSubject } from "./subjects.js";

/** Annotations that stand among a function's statements. */
export function lowerStatementClauses(frame: Frame, clauses: readonly Clause[]): void {
  for (const clause of clauses) {
    const { at } = clause;
    switch (clause.kind) {
      case "assume": {
        const lock = pathOfSubject(frame, clause.lock);
        // sparse's marks often fake a lock's state, to balance paths that it cannot tell apart.
        if (lock !== undefined)
          frame.emit({ op: "assume", at, lock, state: clause.dialect === "sparse" ? "unknown" : clause.state });
        break;
      }
      case "same-lock": {
        const [to, lock] = [pathOfSubject(frame, clause.alias), pathOfSubject(frame, clause.lock)];
        if (to !== undefined && lock !== undefined && to !== lock)
          frame.emit({ op: "assume-same", at, alias: to, lock });
        break;
      }
      case "competing":
        frame.emit({ op: "competing", at, competing: clause.competing });
        break;
      case "visible":
      case "assume-protected":
        for (const subject of clause.data) {
          const op = clause.kind === "assume-protected" ? "protected" : clause.visible ? "visible" : "invisible";
          const path =
            subject.kind === "lint-name" ? pathOfSubject(frame, subject) : pathOf(evaluate(frame.scratch(), subject));
          const paths = path === undefined ? dataOfSubject(frame, subject).map(({ data }) => `?|${data}`) : [path];
          for (const data of paths) frame.emit({ op, at, data });
        }
        break;
      case "unreachable":
        frame.graph.stop();
        break;
      default:
        recordContracts(frame, [clause]);
    }
  }
}
