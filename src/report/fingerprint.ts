import { createHash } from "node:crypto";
import type { Finding } from "../ir/finding.js";
import { ruleInfo } from "../rules/catalog/index.js";
import { codeOf, type Sources } from "./source-file.js";

/** Keys of `partialFingerprints`. Raise a version whenever what goes into that hash changes. */
export const IDENTITY_KEY = "lockscopeIdentity/v1";
export const CONTEXT_KEY = "lockscopeContext/v1";

const CONTEXT_LENGTH = 80;
const CONTEXT_SEARCH_LENGTH = 1500;

export interface Fingerprint {
  /** `HASH:N`: a hash of the rule, function and subject, and which of the findings with that hash this is. */
  identity: string;
  /** A hash of the code that follows, which tells apart findings that share the other hash. */
  context: string;
}

/** No line, layout, comment or path goes in, so a fingerprint survives changes to all of them. */
export function fingerprintsOf(findings: readonly Finding[], sources: Sources): Fingerprint[] {
  const seen = new Map<string, number>();
  return findings.map((finding) => {
    const owner = ruleInfo(finding.rule)?.hasSides ? undefined : finding.function;
    const hash = digest(JSON.stringify([finding.rule, owner ?? "", finding.subject]), 20);
    const ordinal = (seen.get(hash) ?? 0) + 1;
    seen.set(hash, ordinal);
    const source = sources.get(finding.place.file);
    const start = source.offsetOf(finding.place.at);
    // Formatters add and remove braces as well as space.
    const following = codeOf(source.text.slice(start, start + CONTEXT_SEARCH_LENGTH)).replace(/[\s{}]+/g, "");
    return { identity: `${hash}:${ordinal}`, context: digest(following.slice(0, CONTEXT_LENGTH), 8) };
  });
}

/** The part of an identity that does not depend on the other findings. */
export function hashOfIdentity(identity: string): string {
  return identity.split(":")[0];
}

function digest(text: string, length: number): string {
  return createHash("sha256").update(text).digest("hex").slice(0, length);
}
