import type { Coverage } from "../../ir/finding.js";
import { TERMINAL_NOTICES_PER_KIND } from "../limits.js";
import { describeNotice, noticesByKind } from "../notices.js";
import { printable } from "../printable.js";
import { LEVELS, needsAttention, type Report } from "../report.js";
import { counted, formatNumber } from "../words.js";
import { colorOf, createColors, type Colors } from "./style.js";

/** What was skipped, what was analyzed and what was found. `dropped` counts results left out of the log. */
export function renderSummary(report: Report, options: { color: boolean; dropped?: number }): string {
  const colors = createColors(options.color);
  const lines = [...noticeLines(report, colors), coverageLine(report.result.coverage), findingsLine(report, colors)];
  if (options.dropped) {
    const dropped = counted(options.dropped, "least important result");
    lines.push(colors.yellow(`The SARIF log leaves out its ${dropped}, to stay within code scanning limits.`));
  }
  return `${lines.join("\n")}\n`;
}

export function coverageLine({ units, unitsAnalyzed, functions, functionsAnalyzed }: Coverage): string {
  const unitShare = `${formatNumber(unitsAnalyzed)} of ${counted(units, "unit")}`;
  return `Analyzed ${unitShare} and ${formatNumber(functionsAnalyzed)} of ${counted(functions, "function")}.`;
}

function noticeLines(report: Report, colors: Colors): string[] {
  return noticesByKind(report.result.notices).flatMap(({ level, singular, plural, notices }) => {
    const shown = notices.slice(0, TERMINAL_NOTICES_PER_KIND).map((notice) => `  ${printable(describeNotice(notice))}`);
    const omitted = notices.length - shown.length;
    const rest = omitted > 0 ? [colors.dim(`  … and ${formatNumber(omitted)} more, in the SARIF log`)] : [];
    return [colorOf(level, colors)(`${counted(notices.length, singular, plural)}:`), ...shown, ...rest];
  });
}

function findingsLine({ entries, absent }: Report, colors: Colors): string {
  const open = entries.filter(needsAttention);
  const adjective = absent ? "new " : "";
  const byLevel = LEVELS.flatMap((level) => {
    const count = open.filter(({ finding }) => finding.level === level).length;
    return count > 0 ? colorOf(level, colors)(counted(count, adjective + level)) : [];
  });
  const suppressed = entries.filter(({ finding }) => finding.suppression).length;
  const unchanged = entries.length - open.length - suppressed;
  const others = Object.entries({ unchanged, absent: absent?.length, suppressed })
    .flatMap(([name, count]) => (count ? `${formatNumber(count)} ${name}` : []))
    .join(", ");
  const found = open.length > 0 ? `Found ${byLevel.join(", ")}` : colors.green(`No ${adjective}findings`);
  return others ? `${found} (${others}).` : `${found}.`;
}
