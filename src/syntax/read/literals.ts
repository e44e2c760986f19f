const keywords: ReadonlyMap<string, number> = new Map(
  Object.entries({ true: 1, false: 0, NULL: 0, nullptr: 0, __null: 0, __nullptr: 0 }),
);

const escapes: ReadonlyMap<string, number> = new Map(
  Object.entries({ a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 }),
);

const INTEGER = /^(0x[\da-f]+|0b[01]+|\d+)(?:[ulz]*|u?i\d+)$/i;
const CHARACTER = /^\w*'(?:([^\\])|\\([0-7]{1,3})|\\[xuU]([\da-fA-F]+)|\\(.))'$/u;

/** The value of an integer, a character or a keyword constant. Floats and user-defined literals have none. */
export function valueOfConstant(text: string): number | undefined {
  if (text.length === 1) return text === "'" ? undefined : Number(text);
  if (text.endsWith("'")) return valueOfCharacter(text);
  const digits = INTEGER.exec(text.includes("'") ? text.replaceAll("'", "") : text)?.[1];
  if (digits === undefined) return keywords.get(text);
  const value = /^0\d/.test(digits) ? parseInt(digits, 8) : Number(digits);
  return Number.isFinite(value) ? value : undefined;
}

function valueOfCharacter(text: string): number | undefined {
  const match = CHARACTER.exec(text);
  if (!match) return undefined;
  const [, plain, octal, hexadecimal, escaped] = match;
  if (plain) return plain.codePointAt(0);
  if (octal) return parseInt(octal, 8);
  if (hexadecimal) return parseInt(hexadecimal.slice(-8), 16);
  return escapes.get(escaped) ?? escaped.codePointAt(0);
}
