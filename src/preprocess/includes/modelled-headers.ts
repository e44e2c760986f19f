import type { Library } from "../../models/library.js";

type ModelledName = Record<"asWritten" | "inAnyCase", { isModelled: boolean; libraries: Library[] | undefined }>;

/** What the models say about headers' names. */
export class ModelledHeaders {
  private readonly patterns: HeaderPatterns;
  private readonly gates: { library: Library; patterns: HeaderPatterns }[];
  private readonly known = new Map<string, ModelledName>();

  constructor(libraries: readonly Library[]) {
    this.patterns = new HeaderPatterns(libraries.flatMap((library) => library.headers ?? []));
    this.gates = libraries.map((library) => ({ library, patterns: new HeaderPatterns(library.when?.headers ?? []) }));
  }

  about(name: string): ModelledName {
    let known = this.known.get(name);
    if (!known) {
      const gated = (matches: (patterns: HeaderPatterns) => boolean): Library[] | undefined => {
        const libraries = this.gates.filter(({ patterns }) => matches(patterns)).map(({ library }) => library);
        return libraries.length > 0 ? libraries : undefined;
      };
      known = {
        asWritten: { isModelled: this.patterns.has(name), libraries: gated((patterns) => patterns.has(name)) },
        inAnyCase: { isModelled: this.patterns.hasInAnyCase(name), libraries: gated((patterns) => patterns.hasInAnyCase(name)) },
      };
      this.known.set(name, known);
    }
    return known;
  }
}

/** Header names as models list them: one that ends in `/` or `*` is a prefix. */
class HeaderPatterns {
  private readonly exact: RegExp;
  private readonly anyCase: RegExp;

  constructor(patterns: readonly string[]) {
    const sources = patterns.map((pattern) =>
      pattern.replace(/[^\w/*]/g, "\\$&").replace(/\*$|(?<=\/)$/, ".*"),
    );
    this.exact = new RegExp(`^(?:${sources.join("|")})$`);
    this.anyCase = new RegExp(this.exact, "i");
  }

  has(header: string): boolean {
    return this.exact.test(header);
  }

  hasInAnyCase(header: string): boolean {
    return this.anyCase.test(header);
  }
}
