import { isUtf8 } from "node:buffer";
import { InputError } from "../ir/notice.js";
import { decodeText } from "../text/decode.js";

const [NEWLINE, SPACE, QUOTE, COMMA, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] =
  Buffer.from('\n ",\\[]{}');

/**
 * The objects of a compile database, parsed one at a time so that a very large one needs little memory. The
 * brackets around them and the commas between them are optional, as in the joined output of `clang -MJ`.
 */
export function* parseEntries(raw: Buffer, name: string): Generator<Record<string, unknown>> {
  const bytes = asUtf8(raw);
  const malformed = (at: number, cause: string): InputError =>
    new InputError(`${name}:${lineAt(bytes, at)}: not a valid compile database: ${cause}`);
  let inList = false;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === OPEN_OBJECT) {
      const end = endOfObject(bytes, at);
      if (end < 0) throw malformed(at, "the file ends inside this entry");
      let entry;
      try {
        entry = JSON.parse(bytes.toString("utf8", at, end + 1)) as Record<string, unknown>;
      } catch (error) {
        throw malformed(at, `this entry is not JSON (${(error as Error).message.replace(/\s+/g, " ")})`);
      }
      yield entry;
      at = end;
    } else if (byte === (inList ? CLOSE_LIST : OPEN_LIST)) {
      inList = !inList;
    } else if (byte !== COMMA && byte !== SPACE && (byte < 9 || byte > 13)) {
      throw malformed(at, "expected a JSON array of objects");
    }
  }
  if (inList) throw malformed(bytes.length, "the file ends before the closing ']'");
}

function asUtf8(bytes: Buffer): Buffer {
  const isPlain = bytes[0] !== 0xef && !bytes.subarray(0, 4).includes(0) && isUtf8(bytes);
  return isPlain ? bytes : Buffer.from(decodeText(bytes));
}

function endOfObject(bytes: Buffer, start: number): number {
  let depth = 0;
  for (let at = start; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      for (at++; at < bytes.length && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
    } else if (byte === OPEN_OBJECT) {
      depth++;
    } else if (byte === CLOSE_OBJECT && --depth === 0) {
      return at;
    }
  }
  return -1;
}

function lineAt(bytes: Buffer, offset: number): number {
  let line = 1;
  for (let at = bytes.indexOf(NEWLINE); at >= 0 && at < offset; at = bytes.indexOf(NEWLINE, at + 1)) line++;
  return line;
}
