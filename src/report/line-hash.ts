const WINDOW = 100;
const MULTIPLIER = 37;

/** `primaryLocationLineHash`, exactly as GitHub's upload action computes it. */
export class LineHasher {
  private readonly units: string;
  private readonly lineStarts = [0];
  /** The low 32 bits of each line's hash: cheap, and enough to rule out nearly every earlier line as a twin. */
  private readonly lowBits: number[] = [];

  /** The action reads every file as UTF-8, whatever its real encoding. */
  constructor(bytes: Buffer) {
    const text = bytes
      .toString("utf8")
      .replace(/\r\n?/g, "\n")
      .replace(/[ \t]+/g, "");
    this.units = `${text}\uffff${"\0".repeat(WINDOW)}`;
    for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", end + 1)) this.lineStarts.push(end + 1);
  }

  hashOf(line: number): string {
    const index = Math.max(Math.min(line, this.lineStarts.length) - 1, 0);
    while (this.lowBits.length <= index) this.lowBits.push(this.lowBitsOf(this.lowBits.length));
    const hash = this.fullHashOf(index);
    const window = this.windowOf(index);
    let count = 1;
    for (let earlier = 0; earlier < index; earlier++) {
      if (this.lowBits[earlier] !== this.lowBits[index]) continue;
      if (this.windowOf(earlier) === window || this.fullHashOf(earlier) === hash) count++;
    }
    return `${hash.toString(16)}:${count}`;
  }

  private windowOf(index: number): string {
    return this.units.slice(this.lineStarts[index], this.lineStarts[index] + WINDOW);
  }

  private lowBitsOf(index: number): number {
    const start = this.lineStarts[index];
    let hash = 0;
    for (let i = start; i < start + WINDOW; i++) hash = (Math.imul(hash, MULTIPLIER) + this.units.charCodeAt(i)) | 0;
    return hash;
  }

  private fullHashOf(index: number): bigint {
    const start = this.lineStarts[index];
    let hash = 0n;
    for (let i = start; i < start + WINDOW; i++) {
      hash = BigInt.asUintN(64, hash * BigInt(MULTIPLIER) + BigInt(this.units.charCodeAt(i)));
    }
    return hash;
  }
}
