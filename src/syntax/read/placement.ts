import type { Clause } from "../../ir/clauses.js";
import type { LiftedClauses } from "../annotations/index.js";
import type { Stream } from "../tokens/stream.js";

interface Entry {
  /** The token that the clauses stood before. */
  token: number;
  isAlone: boolean;
  clauses: Clause[];
}

/**
 * Lifted annotations that have no owner yet. Each is taken once, so an inner declaration, which is read first, keeps
 * its own. Ranges include both ends.
 */
export class PendingClauses {
  private readonly entries: Entry[];

  constructor(stream: Stream, lifted: LiftedClauses[]) {
    this.entries = lifted.map(({ before, placement, clauses }) => ({
      token: stream.indexOf(before),
      isAlone: placement === "alone",
      clauses,
    }));
  }

  /** Takes the annotations that belong to a declaration. */
  take(first: number, last: number): Clause[] | undefined {
    return this.entries.length === 0 ? undefined : this.remove(first, last, (entry) => !entry.isAlone);
  }

  /** Takes the annotations that stand by themselves just before a token. */
  takeAlone(token: number): Clause[] | undefined {
    return this.entries.length === 0 ? undefined : this.remove(token, token, (entry) => entry.isAlone);
  }

  /** Takes what a finished statement or declaration left: of the clauses that needed an owner, only the faults. */
  takeLeftovers(first: number, last: number): Clause[] | undefined {
    if (this.entries.length === 0) return undefined;
    const faults = this.take(first, last)?.filter((clause) => clause.kind === "bad") ?? [];
    const leftovers = [...faults, ...(this.remove(first, last, () => true) ?? [])];
    return leftovers.length > 0 ? leftovers : undefined;
  }

  private remove(first: number, last: number, matches: (entry: Entry) => boolean): Clause[] | undefined {
    const { entries } = this;
    let low = 0;
    for (let high = entries.length; low < high;) {
      const middle = (low + high) >> 1;
      if (entries[middle].token < first) low = middle + 1;
      else high = middle;
    }
    let taken: Clause[] | undefined;
    for (let i = low; i < entries.length && entries[i].token <= last; i++) {
      const entry = entries[i];
      if (entry.clauses.length === 0 || !matches(entry)) continue;
      taken ??= [];
      for (const clause of entry.clauses) taken.push(clause);
      entry.clauses = [];
    }
    return taken;
  }
}

export function attach(owner: { clauses?: Clause[] }, clauses: Clause[] | undefined): void {
  if (clauses?.length) owner.clauses = (owner.clauses ?? []).concat(clauses);
}
