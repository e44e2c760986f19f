import type { CacheStore } from "./store.js";

/**
 * A program's function summaries in one cache entry. Values stay as JSON text until they are asked for, and
 * those that a scan did not ask for are dropped.
 */
export class SummaryPack {
  private readonly stored = new Map<string, string>();
  private readonly used = new Map<string, string>();
  private changed = false;

  constructor(
    private readonly store: CacheStore,
    private readonly key: string,
  ) {
    const bytes = store.read("summaries", key) ?? Buffer.alloc(0);
    for (let start = 0; start < bytes.length;) {
      const tab = bytes.indexOf(9, start);
      const end = bytes.indexOf(10, tab);
      this.stored.set(JSON.parse(bytes.toString("utf8", start, tab)), bytes.toString("utf8", tab + 1, end));
      start = end + 1;
    }
  }

  get(key: string): unknown {
    const text = this.used.get(key) ?? this.stored.get(key);
    if (text === undefined) return undefined;
    this.used.set(key, text);
    return JSON.parse(text);
  }

  set(key: string, value: unknown): void {
    this.used.set(key, JSON.stringify(value));
    this.changed = true;
  }

  save(): void {
    if (!this.changed) return;
    const lines = [...this.used].map(([key, text]) => Buffer.from(`${JSON.stringify(key)}\t${text}\n`));
    this.store.write("summaries", this.key, Buffer.concat(lines));
  }
}
