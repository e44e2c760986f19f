export const NEWLINE = 0x0a;
export const QUOTE = 0x22;
export const APOSTROPHE = 0x27;
export const DOT = 0x2e;
export const BACKSLASH = 0x5c;

/** 1 for the bytes that continue an identifier. */
export const WORD_BYTES = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte >= 0x80 || /[\w$]/.test(String.fromCharCode(byte))),
);

export function isDigit(byte: number): boolean {
  return byte >= 0x30 && byte <= 0x39;
}
