import type { Declaration } from "../../ir/ast.js";
import type { FileName } from "../../ir/place.js";
import type { Language } from "../../ir/unit.js";
import type { Library } from "../../models/library.js";
import type { DeclaredSymbol, Entity, Scope, Source } from "./symbols.js";
import { addTo, declareSymbols, FILE_SCOPE, namespaceScope } from "./symbols.js";

export interface ParsedFragment {
  key: string;
  file: FileName;
  language: Language;
  declarations: Declaration[];
}

type Table = Map<string, Entity[]>;

/** The names at namespace scope that one unit sees. */
export interface UnitSymbols {
  sources: Source[];
  /** The namespaces of all its using-directives, each with `::`. */
  usings: string[];
  /** Models first, then declarations in the unit's order. */
  named(qualified: string): Entity[];
}

/** Indexes each header once, however many units include it. Opening a unit closes the one before. */
export class SymbolIndex {
  private readonly headers = new Map<string, Source>();
  private readonly headerSymbols: Table = new Map();
  private readonly modelTables = new Map<string, Table>();
  private unit = 0;

  constructor(private readonly libraries: readonly Library[]) {}

  open(fragments: readonly ParsedFragment[], activeLibraries: readonly string[]): UnitSymbols {
    const unit = ++this.unit;
    const mainSymbols: Table = new Map();
    const sources = fragments.map((fragment, order) => {
      const isMain = order === fragments.length - 1;
      let source = isMain ? undefined : this.headers.get(fragment.key);
      if (!source) {
        source = { file: fragment.file, language: fragment.language, unit, order, usings: [] };
        index(fragment.declarations, FILE_SCOPE, source, isMain ? mainSymbols : this.headerSymbols);
        if (!isMain) this.headers.set(fragment.key, source);
      } else if (source.unit !== unit) {
        source.unit = unit;
        source.order = order;
      }
      return source;
    });

    const models = this.modelTable(activeLibraries);
    const memo: Table = new Map();
    const named = (qualified: string): Entity[] => {
      let found = memo.get(qualified);
      if (found) return found;
      const declared = ((this.headerSymbols.get(qualified) ?? []) as DeclaredSymbol[])
        .filter((symbol) => symbol.source.unit === unit)
        .sort((a, b) => a.source.order - b.source.order);
      found = [...(models.get(qualified) ?? []), ...declared, ...(mainSymbols.get(qualified) ?? [])];
      memo.set(qualified, found);
      return found;
    };
    return { sources, usings: [...new Set(sources.flatMap((source) => source.usings))], named };
  }

  private modelTable(active: readonly string[]): Table {
    const key = active.join(" ");
    let table = this.modelTables.get(key);
    if (table) return table;
    const types = new Map<string, Entity>();
    const values = new Map<string, Entity>();
    for (const library of this.libraries) {
      if (!active.includes(library.name)) continue;
      for (const [name, model] of Object.entries(library.types ?? {})) types.set(name, { kind: "model-type", name, model });
      for (const [name, value] of Object.entries(library.constants ?? {})) values.set(name, { kind: "constant", value });
      for (const [name, makes] of Object.entries(library.initializers ?? {})) values.set(name, { kind: "initializer", makes });
      for (const [name, models] of Object.entries(library.functions ?? {})) {
        values.set(name, { kind: "model-function", name, models: [models].flat() });
      }
    }
    table = new Map();
    for (const [name, entity] of [...types, ...values]) addTo(table, name, entity);
    this.modelTables.set(key, table);
    return table;
  }
}

function index(declarations: readonly Declaration[], scope: Scope, source: Source, table: Table): void {
  const add = (name: string, symbol: DeclaredSymbol): void => addTo(table, scope.prefix + name, symbol);
  for (const declaration of declarations) {
    if (declaration.kind === "namespace") index(declaration.members, namespaceScope(declaration.name, scope), source, table);
    else if (declaration.kind === "using-namespace") source.usings.push(...usingPrefixes(declaration.name, scope.prefix ?? ""));
    else declareSymbols(declaration, scope, source, add);
  }
}

/** What `using namespace name` may mean where it stands. */
export function usingPrefixes(name: string, prefix: string): string[] {
  const relative = `${name.replace(/^::/, "")}::`;
  return prefix === "" ? [relative] : [prefix + relative, relative];
}
