import picocolors from "picocolors";
import type { Level } from "../../ir/finding.js";

export type Colors = ReturnType<typeof picocolors.createColors>;

export const { createColors } = picocolors;

export function colorOf(level: Level, colors: Colors): (text: string) => string {
  const color = { error: colors.red, warning: colors.yellow, note: colors.cyan }[level];
  return (text) => colors.bold(color(text));
}
