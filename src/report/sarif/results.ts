import type { CodeFlow, Fix, Location, Result } from "sarif";
import type { Finding, Remark, TraceStep } from "../../ir/finding.js";
import { lineOf } from "../../ir/place.js";
import { ruleCatalog } from "../../rules/catalog/index.js";
import { withoutMiddle } from "../collections.js";
import { CONTEXT_KEY, IDENTITY_KEY, type Fingerprint } from "../fingerprint.js";
import { editFor } from "../fixes/index.js";
import { MAX_FLOW_STEPS, MAX_RELATED_LOCATIONS } from "../limits.js";
import { printable } from "../printable.js";
import type { Entry } from "../report.js";
import type { Sources } from "../source-file.js";
import { counted } from "../words.js";
import { artifactOf, physicalLocationOf, regionOf } from "./locations.js";
import { linkedMessage, plainMessage } from "./messages.js";
import type { OldResult } from "./read-baseline.js";

export function resultOf({ finding, fingerprint, state }: Entry, sources: Sources): Result {
  const { place, suppression } = finding;
  const related = finding.related.slice(0, MAX_RELATED_LOCATIONS);
  const location: Location = { physicalLocation: physicalLocationOf(place, sources) };
  if (finding.function) {
    location.logicalLocations = [{ fullyQualifiedName: printable(finding.function), kind: "function" }];
  }
  return {
    ...ruleReference(finding.rule),
    level: finding.level,
    message: linkedMessage(
      finding.message,
      related.map((remark) => remark.message),
    ),
    locations: [location],
    partialFingerprints: partialFingerprints(fingerprint, sources.get(place.file).lineHash(lineOf(place.at))),
    baselineState: state,
    codeFlows: finding.trace.length > 0 ? [codeFlowOf(finding.trace, sources)] : undefined,
    relatedLocations:
      related.length > 0 ? related.map((remark, i) => ({ id: i + 1, ...locationOf(remark, sources) })) : undefined,
    // SARIF wants the array on every result or on none, and reads an empty one as "not suppressed".
    suppressions: suppression ? [{ kind: "inSource", justification: suppression.justification }] : [],
    fixes: fixesOf(finding, sources),
  };
}

export function absentResultOf(old: OldResult): Result {
  const region = regionOf(old.at, old.length);
  return {
    ...ruleReference(old.rule),
    level: old.level,
    message: plainMessage(old.message),
    locations: [{ physicalLocation: { artifactLocation: artifactOf(old.file), region } }],
    partialFingerprints: partialFingerprints(old.fingerprint, old.lineHash),
    baselineState: "absent",
    suppressions: [],
  };
}

function ruleReference(ruleId: string): Pick<Result, "ruleId" | "ruleIndex"> {
  const index = ruleCatalog.findIndex((rule) => rule.id === ruleId);
  return { ruleId, ruleIndex: index < 0 ? undefined : index };
}

function partialFingerprints({ identity, context }: Fingerprint, lineHash: string): Record<string, string> {
  return { primaryLocationLineHash: lineHash, [IDENTITY_KEY]: identity, [CONTEXT_KEY]: context };
}

function locationOf(remark: Remark, sources: Sources): Location {
  return { physicalLocation: physicalLocationOf(remark, sources), message: plainMessage(remark.message) };
}

/** One thread flow, even for a story of two threads, because viewers show only the first. */
function codeFlowOf(trace: TraceStep[], sources: Sources): CodeFlow {
  const { head, omitted, tail } = withoutMiddle(trace, MAX_FLOW_STEPS);
  const locations = [...head, ...tail].map((step) => ({
    location: locationOf(step, sources),
    nestingLevel: step.depth,
  }));
  const message = omitted > 0 ? { text: `Left out of the middle: ${counted(omitted, "step")}.` } : undefined;
  return { message, threadFlows: [{ locations }] };
}

function fixesOf({ fix }: Finding, sources: Sources): Fix[] | undefined {
  const edit = fix && editFor(fix, sources);
  if (!edit) return undefined;
  const source = sources.get(fix.place.file);
  const replacements = edit.insertions.map(({ offset, text }) => ({
    deletedRegion: regionOf(source.positionOf(offset), 0),
    insertedContent: { text },
  }));
  const artifactChanges = [{ artifactLocation: artifactOf(fix.place.file), replacements }];
  return [{ description: plainMessage(edit.description), artifactChanges }];
}
