import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { columnOf, lineOf } from "../../src/ir/place.js";
import type { Fragment } from "../../src/ir/tokens.js";
import type { Unit } from "../../src/ir/unit.js";
import { Preprocessor, type PreprocessedUnit, type PreprocessorOptions } from "../../src/preprocess/index.js";

export type Sources = Record<string, string | Buffer>;

const scratch = realpathSync(mkdtempSync(path.join(tmpdir(), "lockscope-preprocess-")));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** Some files in a new folder. A name that starts with `../` lies outside the project. */
export class Project {
  readonly root = path.join(mkdtempSync(path.join(scratch, "case-")), "project");

  constructor(
    sources: Sources,
    private readonly options: Partial<PreprocessorOptions> = {},
  ) {
    for (const [name, contents] of Object.entries(sources)) {
      mkdirSync(path.dirname(this.path(name)), { recursive: true });
      writeFileSync(this.path(name), contents);
    }
  }

  path(name: string): string {
    return path.resolve(this.root, name);
  }

  /** Strings keep their contents inside `KEEP(...)`. */
  preprocessor(): Preprocessor {
    return new Preprocessor({
      root: this.root,
      libraries: [],
      annotationMacros: new Set(["KEEP"]),
      threadSafetyAttributes: new Set(),
      ...this.options,
    });
  }

  /** Folders in `flags` are relative to the root. */
  unit(name: string, flags: Partial<Unit> = {}): Unit {
    const absolute = (folders: string[] = []) => folders.map((folder) => this.path(folder));
    return {
      file: this.path(name),
      language: name.endsWith(".c") ? "c" : "c++",
      compiler: "gcc",
      hostIncludes: false,
      forcedIncludes: [],
      macros: [],
      switches: [],
      ...flags,
      quoteDirs: absolute(flags.quoteDirs),
      includeDirs: absolute(flags.includeDirs),
      systemDirs: absolute(flags.systemDirs),
    };
  }

  run(name = "a.c", flags: Partial<Unit> = {}): PreprocessedUnit {
    return this.preprocessor().run(this.unit(name, flags));
  }

  remove(): void {
    rmSync(path.dirname(this.root), { recursive: true });
  }
}

export function textOf({ fragments }: { fragments: Fragment[] }): string {
  return fragments.flatMap((fragment) => fragment.tokens().text).join(" ");
}

/** The tokens of one source, with a space between each two. */
export function expand(source: string, flags: Partial<Unit> = {}, options: Partial<PreprocessorOptions> = {}): string {
  return textOf(new Project({ "a.c": source }, options).run("a.c", flags));
}

/** Each token as `text@line:column`. */
export function placesOf({ fragments }: { fragments: Fragment[] }): string[] {
  return fragments.flatMap((fragment) => {
    const { text, at } = fragment.tokens();
    return text.map((token, index) => `${token}@${lineOf(at[index])}:${columnOf(at[index])}`);
  });
}

/** All of a result, as plain data. */
export function plainResult(result: PreprocessedUnit) {
  return { ...result, fragments: result.fragments.map((fragment) => ({ ...fragment, tokens: fragment.tokens() })) };
}

export function hasGcc(): boolean {
  return spawnSync("gcc", ["--version"]).status === 0;
}

const TOKEN = new RegExp(
  [
    /(?:u8|[LuU])?R"([^(\s]*)\([^]*?\)\1"/,
    /(?:u8|[LuU])?(?:"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*')/,
    /\.?\d(?:[eEpP][+-]|'\w|[\w.$])*/,
    /[\w$\u0080-\uffff]+/,
    /\.\.\.|<<=|>>=|<=>|->\*?|\+\+|--|<<|>>|&&|\|\||##|::|\.\*|[-+*/%&|^<>=!]=|\S/,
  ]
    .map((pattern) => pattern.source)
    .join("|"),
  "g",
);

/** What `gcc -E` makes of a file, less pragmas, split without the lexer under test. Throws if gcc rejects it. */
export function gccTokens(flags: string[]): string[] {
  const { stdout, stderr, error } = spawnSync("gcc", ["-E", "-P", "-w", "-nostdinc", ...flags], {
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  if (error) throw error;
  // gcc goes on after an `#error`, as we do.
  const complaint = /error: (?!#error).*/.exec(stderr);
  if (complaint) throw new Error(complaint[0]);
  return stdout.replace(/^\s*#\s*(?:pragma|ident)\b.*/gm, "").match(TOKEN) ?? [];
}
