import type { Finding, Remark } from "../../ir/finding.js";
import { lineOf, type Place } from "../../ir/place.js";
import { withoutMiddle } from "../collections.js";
import { excerptAt } from "../excerpt.js";
import { editFor } from "../fixes/index.js";
import { TERMINAL_RELATED_LOCATIONS, TERMINAL_TRACE_STEPS } from "../limits.js";
import { printable } from "../printable.js";
import { needsAttention, type Report } from "../report.js";
import type { Sources } from "../source-file.js";
import { counted, formatPlace } from "../words.js";
import { colorOf, createColors, type Colors } from "./style.js";

const GUTTER = 6;
const DOUBLE_WIDTH = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\p{Emoji_Presentation}]/gu;

/** The findings that need attention, as a compiler prints diagnostics. */
export function renderFindings(report: Report, options: { color: boolean }): string {
  const printer = new DiagnosticPrinter(report.sources, createColors(options.color));
  const findings = report.entries.filter(needsAttention).map((entry) => entry.finding);
  return findings.map((finding) => `${printer.linesOf(finding).join("\n")}\n\n`).join("");
}

class DiagnosticPrinter {
  constructor(
    private readonly sources: Sources,
    private readonly colors: Colors,
  ) {}

  linesOf(finding: Finding): string[] {
    const { bold, dim, green } = this.colors;
    const color = colorOf(finding.level, this.colors);
    const where = bold(`${printable(formatPlace(finding.place))}:`);
    const edit = finding.fix && editFor(finding.fix, this.sources);
    return [
      `${where} ${color(`${finding.level}:`)} ${bold(printable(finding.message))} ${dim(`[${finding.rule}]`)}`,
      ...this.underlined(finding.place, color),
      ...this.trace(finding),
      ...this.related(finding),
      ...(edit ? [`  ${green("fix:")} ${printable(edit.description)}`] : []),
    ];
  }

  private trace({ trace }: Finding): string[] {
    const { head, omitted, tail } = withoutMiddle(trace, TERMINAL_TRACE_STEPS);
    const steps = (part: typeof trace, first: number): string[] =>
      part.flatMap((step, index) => this.remark(step, `${first + index}.`, step.depth));
    const gap = omitted > 0 ? [this.colors.dim(`  … ${counted(omitted, "more step")}`)] : [];
    return [...steps(head, 1), ...gap, ...steps(tail, head.length + omitted + 1)];
  }

  /** A place that the trace has shown is not shown again. */
  private related({ related, trace }: Finding): string[] {
    const others = related.filter(({ file, at }) => !trace.some((step) => step.file === file && step.at === at));
    const lines = others.slice(0, TERMINAL_RELATED_LOCATIONS).flatMap((remark) => this.remark(remark, "see:", 0));
    const omitted = others.length - TERMINAL_RELATED_LOCATIONS;
    return omitted > 0 ? [...lines, this.colors.dim(`  … ${counted(omitted, "more related place")}`)] : lines;
  }

  private remark(remark: Remark, label: string, depth: number): string[] {
    const { cyan, dim } = this.colors;
    const indent = "  ".repeat(1 + Math.min(depth, 8));
    const heading = `${indent}${cyan(label)} ${printable(`${formatPlace(remark)}: ${remark.message}`)}`;
    const code = excerptAt(this.sources.get(remark.file), remark.at)?.join("").trim();
    return code ? [heading, dim(`${indent}${" ".repeat(label.length)} | ${code}`)] : [heading];
  }

  private underlined({ file, at }: Place, color: (text: string) => string): string[] {
    const excerpt = excerptAt(this.sources.get(file), at);
    if (!excerpt) return [];
    const gutter = (label: string): string => this.colors.dim(`${label.padStart(GUTTER)} |`);
    const marks = " ".repeat(widthOf(excerpt[0])) + color("^".padEnd(widthOf(excerpt[1]), "~"));
    return [`${gutter(String(lineOf(at)))} ${excerpt.join("")}`, `${gutter("")} ${marks}`];
  }
}

/** The terminal cells that text takes. */
function widthOf(text: string): number {
  return [...text.replace(/\p{Mark}/gu, "").replace(DOUBLE_WIDTH, "  ")].length;
}
