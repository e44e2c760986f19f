import type { Unit } from "../ir/unit.js";

/** What the first words of a command say about the compiler. */
export interface Driver {
  compiler: Unit["compiler"];
  /** It compiles `.c` files as C++, as `g++` does. */
  isCxx: boolean;
  target?: string;
  /** The arguments after the compiler's name. */
  flags: string[];
}

const LAUNCHERS = new Set(["ccache", "sccache", "distcc", "icecc", "buildcache", "gomacc", "env"]);
const CROSS_COMPILER = /^(\w+(?:-[\w.]+){1,3}?)-(?:gcc|g\+\+|cc|c\+\+|clang|clang\+\+)(?:-|$)/;

export function programName(word: string): string {
  return word
    .replace(/^.*[\\/]/, "")
    .toLowerCase()
    .replace(/\.(?:exe|bat|cmd)$/, "");
}

export function identifyDriver(words: string[]): Driver {
  let first = 0;
  while (first < words.length && (LAUNCHERS.has(programName(words[first])) || /^\w+=/.test(words[first]))) first++;
  // `distcc -c a.c` names no compiler.
  const name = /^[^-@]/.test(words[first] ?? "") ? programName(words[first++]) : "cc";
  const flags = words.slice(first);
  const mode = flags.findLast((flag) => flag.startsWith("--driver-mode="))?.slice("--driver-mode=".length);
  return {
    compiler: compilerNamed(name, mode),
    isCxx: mode === undefined ? /\+\+|cxx|^icp[cx]/.test(name) : mode === "g++",
    target: CROSS_COMPILER.exec(name)?.[1],
    flags,
  };
}

function compilerNamed(name: string, mode: string | undefined): Unit["compiler"] {
  if (name === "cl" || name === "icl") return "msvc";
  if (mode === "cl" || /^(?:clang-cl|clang-~\d|icx-cl)/.test(name)) return "clang-cl";
  return /clang|^em(?:cc|\+\+)|^icp?x/.test(name) ? "clang" : "gcc";
}

export function usesClSyntax(compiler: Unit["compiler"]): boolean {
  return compiler === "msvc" || compiler === "clang-cl";
}
