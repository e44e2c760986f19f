import type { FragmentFacts } from "../ir/facts.js";
import type { Library } from "../models/library.js";
import type { UnitContext } from "./body/frame.js";
import { lowerDeclaration } from "./declarations.js";
import { Resolver } from "./names/resolver.js";
import { Contents } from "./names/shapes.js";
import type { ParsedFragment } from "./names/symbol-index.js";
import { SymbolIndex } from "./names/symbol-index.js";
import { FILE_SCOPE } from "./names/symbols.js";

export interface ParsedUnit {
  /** The main file is last. */
  fragments: readonly ParsedFragment[];
  /** The names of the libraries that apply. */
  libraries: readonly string[];
}

/** Resolves names and types, and turns function bodies into control-flow graphs of ops. */
export class Lowerer {
  private readonly index: SymbolIndex;

  constructor(libraries: readonly Library[]) {
    this.index = new SymbolIndex(libraries);
  }

  /** The facts of the `wanted` fragments, with names looked up in the whole unit. */
  lower({ fragments, libraries }: ParsedUnit, wanted: ReadonlySet<string>): FragmentFacts[] {
    const symbols = this.index.open(fragments, libraries);
    const lowered = new Map<string, FragmentFacts>();
    fragments.forEach(({ key, file, declarations }, order) => {
      if (!wanted.has(key) || lowered.has(key)) return;
      const facts: FragmentFacts = {
        key,
        file,
        functions: [],
        skipped: [],
        records: [],
        globals: [],
        contracts: [],
        declared: [],
        targets: [],
        initializedLocks: [],
      };
      // Nothing is remembered from one fragment to the next, so facts do not depend on which others are wanted.
      const resolver = new Resolver({ ...symbols, usings: [...symbols.usings] });
      const unit: UnitContext = {
        resolver,
        contents: new Contents(resolver),
        operands: new Map(),
        enumerations: new Map(),
        keys: new Map(),
        impure: new Set(),
        destructors: new Map(),
      };
      for (const declaration of declarations)
        lowerDeclaration({ unit, source: symbols.sources[order], facts }, declaration, FILE_SCOPE);
      lowered.set(key, facts);
    });
    return [...lowered.values()];
  }
}
