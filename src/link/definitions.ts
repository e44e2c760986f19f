import { append } from "../ir/collections.js";
import type { FileName } from "../ir/place.js";
import type { Procedure } from "./program.js";

const NONE: readonly Procedure[] = [];

/** A key without its parameter types. An internal function's key has no other spelling. */
export function nameOfKey(key: string): string | undefined {
  return /@[^)]*$/.test(key) ? undefined : key.replace(/(?<!operator)\(.*$/, "");
}

export function arityOfKey(key: string): number | undefined {
  const types = /\(([^()]*)\)(const)?(@.*)?$/.exec(key)?.[1];
  return types === undefined ? undefined : types === "" || types === "void" ? 0 : types.split(",").length;
}

/** Finds the bodies that a function key stands for. */
export class Definitions {
  private readonly byKey = new Map<string, Procedure[]>();
  /** The keys with no body and no namesake, as most calls into libraries are. */
  private readonly unknown = new Set<string>();
  private readonly freeByName = new Map<string, Procedure[]>();

  constructor(procedures: readonly Procedure[]) {
    for (const procedure of procedures) {
      const { key, role, owner } = procedure.facts;
      append(this.byKey, key, procedure);
      const name = role === "function" && owner === undefined ? nameOfKey(key) : undefined;
      if (name !== undefined) append(this.freeByName, name, procedure);
    }
  }

  /** Several, only where programs in one database define the same name and none is nearest. */
  find(key: string, from?: Procedure): readonly Procedure[] {
    const found = this.byKey.get(key) ?? this.findByName(key, from);
    if (found.length < 2) return found;
    const strong = found.filter(({ facts }) => !facts.weak);
    const candidates = strong.length > 0 ? strong : found;
    const closeness = candidates.map(({ facts }) => (from ? sharedFolders(facts.file, from.facts.file) : 0));
    const best = Math.max(...closeness);
    const nearest = candidates.filter((_, index) => closeness[index] === best);
    // One definition under several configurations: a caller in the same file means its own.
    const own = nearest.find(({ fragment }) => fragment === from?.fragment);
    return own
      ? [own]
      : nearest.filter(({ facts }, index) => index === 0 || facts.file !== nearest[index - 1].facts.file);
  }

  /** Across C and C++, or where a prototype spells its types differently from the definition. */
  private findByName(key: string, from?: Procedure): readonly Procedure[] {
    if (this.unknown.has(key)) return NONE;
    const named = this.freeByName.get(nameOfKey(key) ?? "");
    if (!named) {
      this.unknown.add(key);
      return NONE;
    }
    const arity = arityOfKey(key);
    const fitting = named.filter((each) => each !== from && (arity === undefined || each.facts.params === arity));
    return fitting.every(({ facts }) => facts.key === fitting[0].facts.key) ? fitting : NONE;
  }
}

function sharedFolders(a: FileName, b: FileName): number {
  if (a === b) return Infinity;
  const [first, second] = [a.split("/"), b.split("/")];
  let shared = 0;
  while (first[shared] === second[shared]) shared++;
  return shared;
}
