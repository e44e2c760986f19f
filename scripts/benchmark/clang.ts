import type { Unit } from "../../src/ir/unit.js";

/** Parses one unit and runs the thread safety analysis. Of GCC's switches, only those that Clang surely takes are kept. */
export function clangCommand(clang: string, unit: Unit): string[] {
  return [
    clang,
    "-fsyntax-only",
    "-Wthread-safety",
    "-ferror-limit=0",
    ...(unit.standard ? [`-std=${unit.standard}`] : []),
    ...(unit.hostIncludes ? [] : ["-nostdinc"]),
    ...unit.switches.filter((each) => /^-(O|fshort-wchar$)/.test(each)),
    ...unit.quoteDirs.flatMap((folder) => ["-iquote", folder]),
    ...unit.includeDirs.flatMap((folder) => ["-I", folder]),
    ...unit.systemDirs.flatMap((folder) => ["-isystem", folder]),
    ...unit.forcedIncludes.flatMap((file) => ["-include", file]),
    ...unit.macros.map(({ name, value }) => (value === null ? `-U${name}` : `-D${name}=${value}`)),
    "-x",
    unit.language,
    unit.file,
  ];
}
