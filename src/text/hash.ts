import { createHash } from "node:crypto";

/** A short digest for telling contents apart. */
export function hashBytes(data: Uint8Array | string): string {
  return createHash("sha1").update(data).digest("base64url");
}
