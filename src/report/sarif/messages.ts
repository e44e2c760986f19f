import type { Message } from "sarif";
import { MAX_MESSAGE_LENGTH } from "../limits.js";
import { printable } from "../printable.js";
import { shortened } from "../words.js";

/**
 * SARIF reads `{0}` as a placeholder and `[a](b)` as a link. Its escapes for them show up in some viewers, so
 * braces become their full-width twins and a space goes between the brackets.
 */
export function plainMessage(text: string): Message & { text: string } {
  const inert = printable(text).replaceAll("{", "｛").replaceAll("}", "｝").replaceAll("](", "] (");
  return { text: shortened(inert, MAX_MESSAGE_LENGTH) };
}

/** GitHub shows a related location only if the message links to its id, which counts from 1. */
export function linkedMessage(text: string, related: readonly string[]): Message {
  let message = plainMessage(text).text;
  for (const [index, words] of related.entries()) {
    const label = plainMessage(words).text.replace(/\.$/, "").replaceAll("[", "(").replaceAll("]", ")");
    const longer = `${message.replace(/\.?$/, ".")} [${label.replaceAll("\\", "＼")}](${index + 1}).`;
    if (longer.length > MAX_MESSAGE_LENGTH) break;
    message = longer;
  }
  return { text: message };
}
