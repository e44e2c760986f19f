import type { Unit } from "../ir/unit.js";
import { dialectOf, type Dialect } from "./compilers/dialect.js";
import { builtinNames } from "./compilers/features.js";
import { predefinedMacros } from "./compilers/predefined.js";
import { systemMacros } from "./compilers/system-macros.js";
import { targetOf } from "./compilers/target.js";
import { HeaderSearch } from "./includes/search.js";
import { MAX_SEARCHES } from "./limits.js";
import type { Macro } from "./macros/macro.js";
import type { Workspace } from "./workspace.js";

interface Compiler {
  dialect: Dialect;
  predefined: Macro[];
  /** What the system's headers would define. */
  systemMacros: Macro[];
}

/** What follows from a unit's flags. */
export interface Setup extends Compiler {
  search: HeaderSearch;
}

/** Works out each distinct compiler and list of folders once. */
export class Setups {
  private readonly compilers = new Map<string, Compiler>();
  private readonly searches = new Map<string, HeaderSearch>();
  private readonly builtins = new Map<string, Macro>();

  constructor(private readonly workspace: Workspace) {}

  of(unit: Unit): Setup {
    const { files, modelledHeaders } = this.workspace;
    const target = targetOf(unit);
    const compilerKey = JSON.stringify([unit.compiler, unit.language, unit.standard, target, unit.switches]);
    const searchKey = JSON.stringify([unit.quoteDirs, unit.includeDirs, unit.systemDirs, unit.hostIncludes, target]);
    let compiler = this.compilers.get(compilerKey);
    if (!compiler) {
      const dialect = dialectOf(unit);
      const builtins = builtinNames(dialect).map((name) => this.builtin(name));
      const predefined = [...builtins, ...this.parse(predefinedMacros(unit, dialect, target))];
      compiler = { dialect, predefined, systemMacros: this.parse(systemMacros(dialect, target)) };
      this.compilers.set(compilerKey, compiler);
    }
    const search = this.searches.get(searchKey) ?? new HeaderSearch(unit, target, files, modelledHeaders);
    // The map's order is that of last use.
    this.searches.delete(searchKey);
    this.searches.set(searchKey, search);
    const [oldest] = this.searches.keys();
    if (this.searches.size > MAX_SEARCHES) this.searches.delete(oldest);
    return { ...compiler, search };
  }

  private parse(definitions: Record<string, string | number>): Macro[] {
    return Object.entries(definitions).flatMap(
      ([head, body]) => this.workspace.macros.fromText(`${head} ${body}`) ?? [],
    );
  }

  private builtin(name: string): Macro {
    const { macros, symbols } = this.workspace;
    const macro = this.builtins.get(name) ?? macros.create(symbols.intern(name), new Int32Array(), { builtin: true });
    this.builtins.set(name, macro);
    return macro;
  }
}
