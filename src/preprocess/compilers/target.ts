import type { Unit } from "../../ir/unit.js";

export type Processor =
  "x86_64" | "i386" | "aarch64" | "arm" | "riscv" | "powerpc" | "mips" | "s390x" | "wasm" | "other";
export type System = "linux" | "android" | "windows" | "darwin" | "freebsd" | "netbsd" | "openbsd" | "solaris" | "none";

export interface Target {
  processor: Processor;
  system: System;
  pointerBytes: number;
  longBytes: number;
  bigEndian: boolean;
}

const PROCESSORS: [RegExp, Processor][] = [
  [/^(?:x86_64|amd64|x64)/, "x86_64"],
  [/^(?:i\d86|x86)/, "i386"],
  [/^(?:aarch64|arm64)/, "aarch64"],
  [/^(?:arm|thumb)/, "arm"],
  [/^riscv/, "riscv"],
  [/^(?:powerpc|ppc)/, "powerpc"],
  [/^mips/, "mips"],
  [/^s390x/, "s390x"],
  [/^wasm/, "wasm"],
];
const SYSTEMS: [RegExp, System][] = [
  [/android/, "android"],
  [/linux/, "linux"],
  [/windows|mingw|win32|msvc/, "windows"],
  [/darwin|apple/, "darwin"],
  [/freebsd/, "freebsd"],
  [/netbsd/, "netbsd"],
  [/openbsd/, "openbsd"],
  [/solaris|illumos/, "solaris"],
];

/** Without a triple, cl means 64-bit Windows and the others 64-bit Linux, so that results are the same on any host. */
export function targetOf({ target, compiler, switches }: Unit): Target {
  const triple = target ?? (compiler === "msvc" || compiler === "clang-cl" ? "x86_64-windows" : "x86_64-linux");
  const [machine] = triple.split("-");
  const width = switches.findLast((flag) => /^-m(?:16|32|x32|64)$/.test(flag));
  const isWide = width === undefined ? /64|s390x/.test(machine) : width === "-m64";
  let processor = PROCESSORS.find(([pattern]) => pattern.test(machine))?.[1] ?? "other";
  if (processor === "x86_64" || processor === "i386") processor = isWide || width === "-mx32" ? "x86_64" : "i386";
  const system = SYSTEMS.find(([pattern]) => pattern.test(triple))?.[1] ?? "none";
  return {
    processor,
    system,
    pointerBytes: isWide ? 8 : 4,
    longBytes: isWide && system !== "windows" ? 8 : 4,
    bigEndian: /^(?:(?:powerpc|ppc|mips)(?:64)?|s390x|sparc.*|.*eb|.*_be)$/.test(machine),
  };
}

export const HOST_INCLUDE_FOLDERS = ["/usr/local/include", "/usr/include"];

/** The host's headers are no use for Windows or for a bare processor. */
export function hostIncludeFolders({ processor, system }: Target): string[] {
  if (system === "windows" || system === "none") return [];
  const [local, shared] = HOST_INCLUDE_FOLDERS;
  return [local, `${shared}/${processor}-linux-gnu`, shared];
}
