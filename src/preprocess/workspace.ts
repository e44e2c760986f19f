import type { Library } from "../models/library.js";
import { PLAIN_DIALECT } from "./compilers/dialect.js";
import { Files } from "./includes/files.js";
import { ModelledHeaders } from "./includes/modelled-headers.js";
import { Lexer } from "./lex/lexer.js";
import { Symbols } from "./lex/symbols.js";
import { MacroTable } from "./macros/macro-table.js";
import { Macros } from "./macros/macro.js";
import { Scope } from "./macros/scope.js";
import { ChunkMaker } from "./output/chunk.js";
import { Profiles } from "./profiles.js";

export interface PreprocessorOptions {
  /** Absolute, and free of symlinks. Of headers outside it only the macros are taken. */
  root: string;
  libraries: readonly Library[];
  /** Names that stay unexpanded, whatever defines them. */
  annotationMacros: ReadonlySet<string>;
  /** Clang's names, without underscores around them. */
  threadSafetyAttributes: ReadonlySet<string>;
  /** Tells where a header that is included by its absolute path lies on this machine. */
  mapPath?: (absolute: string) => string;
}

/** The tables that all units share. Their numbers mean nothing outside one workspace. */
export class Workspace {
  readonly symbols = new Symbols();
  readonly lexer = new Lexer(this.symbols);
  readonly macros = new Macros(this.symbols, this.lexer);
  readonly table = new MacroTable(this.symbols, this.macros);
  readonly profiles: Profiles;
  readonly scope: Scope;
  readonly chunks: ChunkMaker;
  readonly files: Files;
  readonly modelledHeaders: ModelledHeaders;

  constructor({ root, libraries, annotationMacros, threadSafetyAttributes, mapPath }: PreprocessorOptions) {
    const intern = (name: string): number => this.symbols.intern(name);
    const attributes = new Set([...threadSafetyAttributes].flatMap((name) => [intern(name), intern(`__${name}__`)]));
    this.profiles = new Profiles(libraries, annotationMacros, this.symbols, this.macros);
    this.scope = new Scope(this.table, this.macros, attributes, {
      dialect: PLAIN_DIALECT,
      libraries: [],
      treatments: [],
    });
    this.chunks = new ChunkMaker(this.symbols, [...attributes, ...[...annotationMacros].map(intern)]);
    this.files = new Files(root, this.lexer, mapPath);
    this.modelledHeaders = new ModelledHeaders(libraries);
  }
}
