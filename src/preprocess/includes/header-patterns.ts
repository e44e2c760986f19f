/** Header names as models list them: one that ends in `/` or `*` is a prefix. */
export class HeaderPatterns {
  private readonly names = new Set<string>();
  private readonly prefixes: string[] = [];

  constructor(patterns: readonly string[]) {
    for (const pattern of patterns) {
      if (/[/*]$/.test(pattern)) this.prefixes.push(pattern.replace(/\*$/, ""));
      else this.names.add(pattern);
    }
  }

  has(header: string): boolean {
    return this.names.has(header) || this.prefixes.some((prefix) => header.startsWith(prefix));
  }
}
