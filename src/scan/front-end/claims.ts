const SLOTS = 1 << 20;
const MAX_PROBES = 64;

/**
 * For each fragment, the earliest unit known to hold it, in memory that all workers share. It only saves work:
 * where a claim turns out wrong (two keys collide, or the claimant dies), the fragment's owner is run again.
 */
export class FragmentClaims {
  /** Pairs of a key's hash and a unit's index plus one; zero marks an unused half. */
  private readonly table: Int32Array;

  constructor(readonly memory = new SharedArrayBuffer(SLOTS * 2 * Int32Array.BYTES_PER_ELEMENT)) {
    this.table = new Int32Array(memory);
  }

  /** Returns whether no unit before this one has claimed the fragment. */
  claim(key: string, unitIndex: number): boolean {
    const hash = hashOf(key);
    for (let probe = 0; probe < MAX_PROBES; probe++) {
      const slot = ((hash + probe) & (SLOTS - 1)) * 2;
      const occupant = Atomics.compareExchange(this.table, slot, 0, hash);
      if (occupant === 0 || occupant === hash) return this.lowerTo(slot + 1, unitIndex + 1);
    }
    return true;
  }

  private lowerTo(cell: number, rank: number): boolean {
    for (;;) {
      const holder = Atomics.load(this.table, cell);
      if (holder !== 0 && holder <= rank) return holder === rank;
      if (Atomics.compareExchange(this.table, cell, holder, rank) === holder) return true;
    }
  }
}

/** FNV-1a, never zero. */
function hashOf(key: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < key.length; index++) hash = Math.imul(hash ^ key.charCodeAt(index), 0x01000193);
  return hash || 1;
}
