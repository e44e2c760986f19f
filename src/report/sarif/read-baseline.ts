import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Log, Result, Run } from "sarif";
import type { Level } from "../../ir/finding.js";
import { InputError } from "../../ir/notice.js";
import { position, type FileName, type Position } from "../../ir/place.js";
import { decodeText } from "../../text/decode.js";
import type { Matchable } from "../baseline.js";
import { CONTEXT_KEY, IDENTITY_KEY } from "../fingerprint.js";
import { printable } from "../printable.js";
import { TOOL_NAME } from "./tool.js";

export interface OldResult extends Matchable {
  rule: string;
  level: Level;
  message: string;
  file: FileName;
  at: Position;
  length: number;
  lineHash: string;
}

export interface Baseline {
  results: OldResult[];
  /** Findings that the old log had no room for. They are not new either. */
  dropped: Matchable[];
}

export function readBaseline(file: string): Baseline {
  try {
    const runs = runsOf(JSON.parse(decodeText(readFileSync(file))));
    const present = runs.flatMap((run) => run.results ?? []).filter((result) => result?.baselineState !== "absent");
    return { results: present.map(oldResultOf), dropped: runs.flatMap(droppedOf) };
  } catch (error) {
    throw new InputError(printable(`cannot use ${file} as a baseline: ${causeOf(error as NodeJS.ErrnoException)}`));
  }
}

function causeOf(error: NodeJS.ErrnoException): string {
  if (error instanceof SyntaxError) return `it is not JSON (${error.message})`;
  return error.code === "ENOENT" ? "there is no such file" : error.message;
}

function runsOf(log: Partial<Log> | null): Run[] {
  if (!Array.isArray(log?.runs)) throw new Error("it is not a SARIF log");
  const runs = log.runs.filter((run) => run?.tool?.driver?.name === TOOL_NAME && Array.isArray(run.results));
  if (runs.length === 0) throw new Error(`it holds no results of ${TOOL_NAME}`);
  return runs;
}

/** Takes only checked values, since an absent result goes into the new log. */
function oldResultOf(result: Result | null, index: number): OldResult {
  const text = (value: unknown, name: string): string => {
    if (typeof value !== "string") throw new Error(`result ${index + 1} has no ${name}`);
    return value;
  };
  const count = (value: unknown): number => (Number.isSafeInteger(value) ? Math.max(value as number, 1) : 1);
  const { artifactLocation, region } = result?.locations?.[0]?.physicalLocation ?? {};
  const fingerprints = result?.partialFingerprints ?? {};
  const uri = text(artifactLocation?.uri, "location");
  const identity = text(fingerprints[IDENTITY_KEY], `${IDENTITY_KEY} fingerprint`);
  return {
    rule: text(result?.ruleId, "ruleId"),
    level: result?.level === "error" || result?.level === "note" ? result.level : "warning",
    // The links go, because the related locations do.
    message: text(result?.message?.text, "message").replace(/ \[[^[\]]*\]\(\d+\)\./g, ""),
    file: uri.startsWith("file:") ? fileURLToPath(uri) : decodeURIComponent(uri),
    at: position(count(region?.startLine), count(region?.startColumn)),
    length: count(count(region?.endColumn) - count(region?.startColumn)),
    lineHash: text(fingerprints.primaryLocationLineHash, "line hash"),
    fingerprint: { identity, context: text(fingerprints[CONTEXT_KEY], `${CONTEXT_KEY} fingerprint`) },
  };
}

function droppedOf(run: Run): Matchable[] {
  const dropped: unknown = run.properties?.droppedFingerprints;
  return (Array.isArray(dropped) ? dropped : []).map((each) => {
    const [identity, context = ""] = String(each).split("/");
    return { fingerprint: { identity, context } };
  });
}
