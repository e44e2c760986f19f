/**
 * A compact encoding of plain data. A JSON header holds the distinct strings, object shapes and unusual numbers.
 * The body is one variable-length integer per value: a tag in the low three bits, and an index or a count above.
 */

const [STRING, INTEGER, OBJECT, ARRAY, CONSTANT, NUMBER] = [0, 1, 2, 3, 4, 5];
const CONSTANTS = [undefined, null, false, true];
const INTEGER_LIMIT = 1 << 28;
const HEADER_LENGTH_BYTES = 4;

type Header = [strings: string[], shapes: number[][], numbers: string[]];

/** A node in the trie of key lists. */
class Shape {
  index = -1;
  private lastKey: string | undefined;
  private last: Shape | undefined;
  private next: Map<string, Shape> | undefined;

  with(key: string): Shape {
    if (key === this.lastKey) return this.last!;
    this.next ??= new Map();
    let shape = this.next.get(key);
    if (!shape) this.next.set(key, (shape = new Shape()));
    this.lastKey = key;
    return (this.last = shape);
  }
}

class Encoder {
  private body = new Uint8Array(1024);
  private length = 0;
  private readonly strings = new Map<string, number>();
  private readonly numbers = new Map<string, number>();
  private readonly shapes: number[][] = [];
  private readonly emptyShape = new Shape();

  write(value: unknown): void {
    if (typeof value === "string") {
      this.put(STRING, indexIn(this.strings, value));
    } else if (typeof value === "number") {
      if (Object.is(value & (INTEGER_LIMIT - 1), value)) this.put(INTEGER, value);
      else this.put(NUMBER, indexIn(this.numbers, Object.is(value, -0) ? "-0" : String(value)));
    } else if (Array.isArray(value)) {
      this.put(ARRAY, value.length);
      for (let index = 0; index < value.length; index++) this.write(value[index]);
    } else if (typeof value === "object" && value !== null) {
      this.writeObject(value as Record<string, unknown>);
    } else {
      const index = CONSTANTS.indexOf(value as undefined);
      if (index < 0) throw new TypeError(`a ${typeof value} is not plain data`);
      this.put(CONSTANT, index);
    }
  }

  finish(): Uint8Array {
    const header: Header = [[...this.strings.keys()], this.shapes, [...this.numbers.keys()]];
    const text = JSON.stringify(header);
    const bodyStart = HEADER_LENGTH_BYTES + Buffer.byteLength(text);
    const bytes = Buffer.allocUnsafeSlow(bodyStart + this.length);
    bytes.writeUInt32LE(bodyStart);
    bytes.write(text, HEADER_LENGTH_BYTES);
    bytes.set(this.body.subarray(0, this.length), bodyStart);
    return bytes;
  }

  private writeObject(object: Record<string, unknown>): void {
    let shape = this.emptyShape;
    for (const key in object) shape = shape.with(key);
    if (shape === this.emptyShape && Symbol.iterator in object) throw new TypeError("a Map or Set is not plain data");
    if (shape.index < 0) {
      shape.index = this.shapes.length;
      this.shapes.push(Object.keys(object).map((key) => indexIn(this.strings, key)));
    }
    this.put(OBJECT, shape.index);
    for (const key in object) this.write(object[key]);
  }

  private put(tag: number, operand: number): void {
    if (this.length + 5 > this.body.length) {
      const larger = new Uint8Array(this.body.length * 4);
      larger.set(this.body);
      this.body = larger;
    }
    let rest = (operand << 3) | tag;
    for (; rest > 127; rest >>= 7) this.body[this.length++] = rest | 128;
    this.body[this.length++] = rest;
  }
}

function indexIn(table: Map<string, number>, text: string): number {
  let index = table.get(text);
  if (index === undefined) table.set(text, (index = table.size));
  return index;
}

export function encode(value: unknown): Uint8Array {
  const encoder = new Encoder();
  encoder.write(value);
  return encoder.finish();
}

type Builder = (decoder: Decoder) => object;

/** Objects with more keys than this are dictionaries, whose shapes seldom repeat. */
const MAX_COMPILED_KEYS = 24;

/** Decodes any number of values, which share the code that builds their objects. */
export class Decoder {
  private readonly compiled: Builder[] = [];
  private readonly emptyShape = new Shape();
  private bytes: Uint8Array = new Uint8Array();
  private offset = 0;
  private strings: string[] = [];
  private builders: Builder[] = [];
  private numbers: number[] = [];

  decode<Value>(encoded: Uint8Array): Value {
    const bytes = Buffer.from(encoded.buffer, encoded.byteOffset, encoded.length);
    this.offset = bytes.readUInt32LE();
    const [strings, shapes, numbers] = JSON.parse(bytes.toString("utf8", HEADER_LENGTH_BYTES, this.offset)) as Header;
    this.bytes = bytes;
    this.strings = strings;
    this.builders = shapes.map((keys) => this.builderFor(keys.map((key) => this.strings[key])));
    this.numbers = numbers.map(Number);
    return this.read() as Value;
  }

  /** The next value of the body. */
  read(): unknown {
    let byte = this.bytes[this.offset++];
    let word = byte & 127;
    for (let shift = 7; byte > 127; shift += 7) {
      byte = this.bytes[this.offset++];
      word |= (byte & 127) << shift;
    }
    const operand = word >> 3;
    switch (word & 7) {
      case STRING:
        return this.strings[operand];
      case INTEGER:
        return operand;
      case OBJECT:
        return this.builders[operand](this);
      case ARRAY:
        return this.readArray(operand);
      case CONSTANT:
        return CONSTANTS[operand];
      default:
        return this.numbers[operand];
    }
  }

  private readArray(length: number): unknown[] {
    const items = new Array<unknown>(length);
    for (let index = 0; index < length; index++) items[index] = this.read();
    return items;
  }

  /** An object literal is several times faster to make than an object that is filled key by key, and smaller. */
  private builderFor(keys: string[]): Builder {
    if (keys.length > MAX_COMPILED_KEYS || keys.includes("__proto__")) {
      return (decoder) => Object.fromEntries(keys.map((key) => [key, decoder.read()]));
    }
    let shape = this.emptyShape;
    for (const key of keys) shape = shape.with(key);
    if (shape.index < 0) {
      const fields = keys.map((key) => `${JSON.stringify(key)}:decoder.read()`).join();
      shape.index = this.compiled.push(new Function("decoder", `return {${fields}}`) as Builder) - 1;
    }
    return this.compiled[shape.index];
  }
}
