import type { LockMap } from "../../ir/finding.js";
import { lockMapDot, lockMapMermaid } from "./diagrams.js";
import { lockMapJson } from "./json.js";
import { lockMapText } from "./text.js";

export const LOCK_MAP_FORMATS = ["text", "json", "dot", "mermaid"] as const;

export type LockMapFormat = (typeof LOCK_MAP_FORMATS)[number];

export function renderLockMap(map: LockMap, format: LockMapFormat): string {
  return { text: lockMapText, json: lockMapJson, dot: lockMapDot, mermaid: lockMapMermaid }[format](map);
}
