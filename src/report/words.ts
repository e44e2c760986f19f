import { columnOf, lineOf, type Place } from "../ir/place.js";

export function formatNumber(count: number): string {
  // toLocaleString would load locale data, which takes longer than a small scan.
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${formatNumber(count)} ${count === 1 ? singular : plural}`;
}

export function formatPlace({ file, at }: Place): string {
  return `${file}:${lineOf(at)}:${columnOf(at)}`;
}

export function shortened(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, "")}…`;
}

/** Breaks prose at 100 columns. Indented lines are code, and stay whole. */
export function wrapped(text: string): string {
  return text.replace(/^\S.{100,}/gm, (line) => line.replace(/(.{1,100})(?: |$)/g, "$1\n").trimEnd());
}
