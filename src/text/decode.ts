import { isAscii, isUtf8 } from "node:buffer";

const SAMPLE_BYTES = 8192;

/** The text of a file as people save it, with no byte-order mark and with LF line ends. */
export function decodeText(bytes: Buffer): string {
  const text = decodeBytes(bytes);
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

/** Source code as UTF-8, with plain spaces for no-break ones. Most files already are that, and are not copied. */
export function toUtf8(bytes: Buffer): Buffer {
  const isPlain = isAscii(bytes) && !bytes.includes(0x0d) && utf16OrderOf(bytes) === undefined;
  return isPlain ? bytes : Buffer.from(decodeText(bytes).replace(/[\u00a0\ufeff]/g, " "));
}

/** Whether decoded text is too full of control characters to be source code. A few strays are tolerated. */
export function looksBinary(utf8: Buffer): boolean {
  const length = Math.min(utf8.length, SAMPLE_BYTES);
  let controls = 0;
  for (let at = 0; at < length; at++) if (utf8[at] < 0x20 && (utf8[at] < 0x09 || utf8[at] > 0x0d)) controls++;
  return controls > 2 + length / 50;
}

function decodeBytes(bytes: Buffer): string {
  const utf16 = utf16OrderOf(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return bytes.toString("utf8", 3);
  const utf8 = bytes.toString("utf8");
  if (isUtf8(bytes) || isMostlyValid(utf8)) return utf8;
  return looksShiftJis(bytes) ? new TextDecoder("shift_jis").decode(bytes) : bytes.toString("latin1");
}

/** A stray byte does not make a UTF-8 file anything else. */
function isMostlyValid(decoded: string): boolean {
  let balance = 0;
  for (let at = 0; at < decoded.length; at++) {
    const code = decoded.charCodeAt(at);
    if (code >= 0x80) balance += code === 0xfffd ? -1 : 1;
  }
  return balance > 0;
}

/** Without a byte-order mark, UTF-16 shows by the zero half of each ASCII character. */
function utf16OrderOf(bytes: Buffer): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  if (bytes.length % 2 !== 0 || (bytes[0] !== 0 && bytes[1] !== 0)) return undefined;
  const length = Math.min(bytes.length, SAMPLE_BYTES);
  const zeros = [0, 0];
  for (let at = 0; at < length; at++) if (bytes[at] === 0) zeros[at % 2]++;
  if (zeros[1] > length / 4 && zeros[0] < length / 40) return "utf-16le";
  return zeros[0] > length / 4 && zeros[1] < length / 40 ? "utf-16be" : undefined;
}

/**
 * Shift-JIS must be told from Latin-1, because a second byte can be a backslash, which would escape a quote or
 * continue a comment. Kana and common kanji start with bytes that are no Latin-1 letters. Windows uses those
 * bytes for apostrophes and dashes, but inside words.
 */
function looksShiftJis(bytes: Buffer): boolean {
  let evidence = 0;
  let followsLetter = false;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte < 0x80 || (byte >= 0xa1 && byte <= 0xdf)) {
      followsLetter = (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;
      continue;
    }
    const second = bytes[++at] ?? 0;
    if (byte === 0x80 || byte === 0xa0 || byte > 0xfc || second < 0x40 || second === 0x7f || second > 0xfc)
      return false;
    if (byte <= 0x9f && (!followsLetter || second === 0x5c || second >= 0x80)) evidence++;
    else evidence--;
    followsLetter = false;
  }
  return evidence > 0;
}
