// Two independent 32-bit lanes. They stay in a typed array, where V8 need not box them.
const lanes = new Int32Array(2);
const [TRUE, FALSE, NULL, INTEGER, NUMBER, ARRAY, OBJECT, END] = [-1, -2, -3, -4, -5, -6, -7, -8];

/**
 * A 64-bit digest of plain data, for telling values apart. It guards against accidents only.
 * As in JSON, the order of keys counts, and a key whose value is undefined does not.
 */
export function hashData(value: unknown): string {
  lanes[0] = 0x811c9dc5;
  lanes[1] = 0x27d4eb2f;
  mixValue(value);
  return lanes.join();
}

function mixValue(value: unknown): void {
  if (typeof value === "string") {
    mixText(value);
  } else if (typeof value === "number") {
    const isInteger = (value | 0) === value;
    mix(isInteger ? INTEGER : NUMBER);
    if (isInteger) mix(value);
    else mixText(String(value));
  } else if (typeof value === "boolean") {
    mix(value ? TRUE : FALSE);
  } else if (value === null || value === undefined) {
    mix(NULL);
  } else if (Array.isArray(value)) {
    mix(ARRAY);
    for (let index = 0; index < value.length; index++) mixValue(value[index]);
    mix(END);
  } else {
    mixObject(value as Record<string, unknown>);
  }
}

function mixObject(object: Record<string, unknown>): void {
  mix(OBJECT);
  for (const key in object) {
    const value = object[key];
    if (value === undefined) continue;
    mixText(key);
    mixValue(value);
  }
  mix(END);
}

function mixText(text: string): void {
  mix(text.length);
  let first = lanes[0];
  let second = lanes[1];
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    first = stir(first ^ code, 0x9e3779b1);
    second = stir(second ^ code, 0x85ebca6b);
  }
  lanes[0] = first;
  lanes[1] = second;
}

function mix(word: number): void {
  lanes[0] = stir(lanes[0] ^ word, 0x9e3779b1);
  lanes[1] = stir(lanes[1] ^ word, 0x85ebca6b);
}

/** One to one, so a single changed word always changes the digest. */
function stir(lane: number, odd: number): number {
  const product = Math.imul(lane, odd);
  return product ^ (product >>> 15);
}
