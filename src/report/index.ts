import type { Report } from "./report.js";

export { LOCK_MAP_FORMATS, type LockMapFormat, renderLockMap } from "./lock-map/index.js";
export { printable } from "./printable.js";
export { createReport, failsAt, type Report } from "./report.js";
export { renderSarif, type SarifOptions } from "./sarif/log.js";
export { type Baseline, readBaseline } from "./sarif/read-baseline.js";
export { explainRule, listRules } from "./text/explain.js";
export { renderFindings } from "./text/findings.js";
export { renderSummary } from "./text/summary.js";

export async function renderHtml(report: Report, options: { version: string }): Promise<string> {
  const { htmlDocument } = await import("./html/document.js");
  return htmlDocument(report, options.version);
}
