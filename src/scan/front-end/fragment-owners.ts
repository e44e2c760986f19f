import { Decoder } from "../../cache/codec.js";
import { hashBytes } from "../../text/hash.js";
import type { LoweredFragment, UnitRecord } from "./unit-record.js";

/** All that the front end made of a program. */
export type ProgramFacts = Pick<FragmentOwners, "fragments" | "digest">;

interface Ownership {
  unit: number;
  /** The fragment's place within that unit. */
  rank: number;
  /** Absent if the unit left the fragment to another. */
  content?: Uint8Array | LoweredFragment;
  hash?: string;
}

/**
 * A header's facts can depend on what a unit declared before it, so each fragment is taken from the
 * lowest-numbered unit that has it, in whatever order the units arrive.
 */
export class FragmentOwners {
  private readonly owners = new Map<string, Ownership>();
  private readonly undecoded: Ownership[] = [];
  private readonly decoder = new Decoder();

  add(unit: number, record: UnitRecord): void {
    record.fragments.forEach((key, rank) => {
      const owner = this.owners.get(key);
      if (owner && (owner.unit < unit || (owner.unit === unit && owner.content))) return;
      if (owner) owner.content = undefined;
      const content = record.lowered.get(key);
      const ownership = { unit, rank, content, hash: content && hashBytes(content) };
      this.owners.set(key, ownership);
      if (content) this.undecoded.push(ownership);
    });
  }

  /** Each fragment's key and owner. */
  *claims(): Generator<[string, number]> {
    for (const [key, { unit }] of this.owners) yield [key, unit];
  }

  /** For each unit that left a fragment of its own to another, all the fragments that it owns. */
  incomplete(): Map<number, string[]> {
    const units = new Map<number, string[]>();
    for (const { unit, content } of this.owners.values()) if (!content) units.set(unit, []);
    for (const [key, { unit }] of this.owners) units.get(unit)?.push(key);
    return units;
  }

  /** Decodes one fragment ahead of need. Returns whether there was one. */
  decodeNext(): boolean {
    const next = this.undecoded.pop();
    if (next?.content instanceof Uint8Array) next.content = this.decoder.decode<LoweredFragment>(next.content);
    return next !== undefined;
  }

  fragments(): LoweredFragment[] {
    while (this.decodeNext());
    return this.inOrder().flatMap(({ content }) => (content as LoweredFragment | undefined) ?? []);
  }

  /** Equal for equal `fragments()`, and known without decoding them. */
  digest(): string {
    return hashBytes(
      this.inOrder()
        .map(({ hash }) => hash)
        .join(),
    );
  }

  private inOrder(): Ownership[] {
    return [...this.owners.values()].sort((a, b) => a.unit - b.unit || a.rank - b.rank);
  }
}
