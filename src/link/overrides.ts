import { append } from "../ir/collections.js";
import type { RecordFacts } from "../ir/facts.js";
import { arityOfKey } from "./definitions.js";
import { spellKey } from "./spelling.js";

function methodName(key: string): string {
  const name = spellKey(key);
  const last = name.slice(name.lastIndexOf("::") + 2);
  return last[0] === "~" ? "~" : last;
}

function signature(key: string): string {
  return key.slice(key.lastIndexOf("(")).replace(/@.*/, "");
}

/** Tells which methods override a virtual one. */
export class Overrides {
  private readonly derived = new Map<string, RecordFacts[]>();
  private readonly owners = new Map<string, RecordFacts>();
  private readonly known = new Map<string, string[]>();

  constructor(records: Iterable<RecordFacts>) {
    for (const record of records) {
      for (const base of record.bases) append(this.derived, base, record);
      for (const key of record.virtuals) this.owners.set(key, record);
    }
  }

  isVirtual(key: string): boolean {
    return this.owners.has(key);
  }

  of(key: string): string[] {
    let found = this.known.get(key);
    if (found) return found;
    found = [];
    const name = methodName(key);
    const below = new Set(this.derived.get(this.owners.get(key)?.key ?? ""));
    for (const record of below) {
      for (const next of this.derived.get(record.key) ?? []) below.add(next);
      const named = record.virtuals.filter((each) => methodName(each) === name && arityOfKey(each) === arityOfKey(key));
      found.push(...(named.length > 1 ? named.filter((each) => signature(each) === signature(key)) : named));
    }
    this.known.set(key, found);
    return found;
  }
}
