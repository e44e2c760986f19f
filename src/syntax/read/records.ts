import type { Declaration, RecordDeclaration, TypeName } from "../../ir/ast.js";
import { columnOf, lineOf } from "../../ir/place.js";
import { Code, Modifier } from "../tokens/codes.js";
import { itemEnd } from "./expression-shape.js";
import { readExpression } from "./expressions.js";
import { nameEnd, readName, startsName } from "./names.js";
import { attach } from "./placement.js";
import type { Reader } from "./reader.js";
import { readScope } from "./scopes.js";
import { readNamedType } from "./specifiers.js";
import { MacroLook, macroLook } from "./spelling.js";

const classSuffixes: ReadonlySet<string> = new Set(["final", "sealed", "abstract", "__final"]);

/** The head of a definition. With no name, `nameFrom` equals `nameTo`. */
interface Head {
  nameFrom: number;
  nameTo: number;
  /** The colon before the bases, or the body if there are none. */
  bases: number;
  body: number;
}

/** Reads a type that starts with `struct`, `union`, `class` or `enum`, and sets `reader.next`. */
export function readTagged(reader: Reader, keyword: number, out: Declaration[]): TypeName {
  const { stream } = reader;
  const isEnum = stream.code(keyword) === Code.Enum;
  const isScoped = isEnum && stream.code(keyword + 1) === Code.Tag;
  const from = keyword + (isScoped ? 2 : 1);
  const head = findHead(reader, from);
  if (!head) return readTagReference(reader, from, isEnum);
  const name =
    head.nameTo > head.nameFrom ? readName(reader, head.nameFrom, head.nameTo).name : unnamed(reader, keyword, head);
  const place = {
    name,
    file: stream.file(keyword),
    at: stream.at(head.nameTo > head.nameFrom ? head.nameFrom : keyword),
  };
  if (reader.isCpp) reader.typeNames.add(name);
  if (isEnum) out.push({ kind: "enum", ...place, scoped: isScoped, values: readEnumerators(reader, head.body) });
  else {
    const record: RecordDeclaration = { kind: "record", ...place, bases: readBases(reader, head), members: [] };
    attach(record, reader.clauses.take(keyword + 1, head.body));
    const access = stream.text(keyword) === "class" ? "private" : "public";
    const className = name.slice(name.lastIndexOf(":") + 1);
    readScope(reader, head.body + 1, stream.partners[head.body], { className, access }, record.members);
    out.push(record);
  }
  reader.next = skipAttributeMacros(reader, stream.after(head.body));
  return { name, pointers: 0, tagged: true };
}

/** `} __packed;` and `} ALIGNED(8);` declare no variable. */
function skipAttributeMacros(reader: Reader, from: number): number {
  const { stream } = reader;
  let i = from;
  while (stream.code(i) === Code.Name) {
    const name = stream.text(i);
    const takesNumber = stream.code(i + 1) === Code.OpenParen && stream.code(i + 2) === Code.Constant;
    if (name !== "__packed" && !(takesNumber && macroLook(name) !== MacroLook.None)) break;
    i = stream.afterParens(i + 1);
  }
  return i;
}

function readTagReference(reader: Reader, from: number, isEnum: boolean): TypeName {
  const { stream } = reader;
  let start = from;
  while (stream.code(start + 1) === Code.Name && macroLook(stream.text(start)) === MacroLook.Decoration) start++;
  let end = nameEnd(reader, start);
  if (end === start) reader.expect(Code.Name, start);
  const type = readNamedType(reader, start, end);
  type.tagged = true;
  // `enum E : int;`
  if (isEnum && stream.code(end) === Code.Colon && stream.code(end + 1) !== Code.Constant) {
    end = stream.find(Code.Semicolon, end, stream.length);
  }
  reader.next = end;
  return type;
}

/** Finds the name among unknown macros, as in `class API Widget final : Base {`. Gives nothing if no body follows. */
function findHead(reader: Reader, from: number): Head | undefined {
  const { stream } = reader;
  let nameFrom = from;
  let nameTo = from;
  let i = from;
  while (startsName(stream.code(i))) {
    const end = nameEnd(reader, i);
    if (end === i) return undefined;
    const isFirst = nameTo === nameFrom;
    if (stream.code(end) === Code.OpenParen) {
      if (!isFirst || macroLook(stream.text(i)) === MacroLook.None) return undefined;
      i = stream.after(end);
      continue;
    }
    if (isFirst || !isClassSuffix(reader, i)) {
      // `struct point origin {1, 2}` declares a variable.
      if (!isFirst && macroLook(stream.text(nameFrom)) === MacroLook.None) return undefined;
      nameFrom = i;
      nameTo = end;
    }
    i = end;
  }
  const bases = i;
  if (stream.code(i) === Code.Colon) {
    while (stream.code(i) > Code.End && !endsBases(stream.code(i))) i = stream.afterInType(i);
  }
  return stream.code(i) === Code.OpenBrace ? { nameFrom, nameTo, bases, body: i } : undefined;
}

function endsBases(code: Code): boolean {
  return code === Code.OpenBrace || code === Code.Semicolon || code === Code.CloseParen || code === Code.CloseBrace;
}

function isClassSuffix(reader: Reader, i: number): boolean {
  const word = reader.stream.text(i);
  return (
    classSuffixes.has(word) || macroLook(word) > Math.max(macroLook(reader.stream.text(i - 1)), MacroLook.Capitals)
  );
}

/** An unnamed type takes its typedef's name, or else its position. */
function unnamed(reader: Reader, keyword: number, head: Head): string {
  const { stream } = reader;
  if (stream.modifiers[keyword] & Modifier.Typedef) {
    const end = stream.find(Code.Semicolon, head.body, stream.length);
    for (let from = stream.after(head.body); from < end;) {
      const to = stream.find(Code.Comma, from, end);
      if (to === from + 1 && stream.code(from) === Code.Name) return stream.text(from);
      from = to + 1;
    }
  }
  const at = stream.at(keyword);
  return `${UNNAMED}${lineOf(at)}:${columnOf(at)})`;
}

const UNNAMED = "(unnamed ";

export function isUnnamed(record: RecordDeclaration): boolean {
  return record.name.startsWith(UNNAMED);
}

function readBases(reader: Reader, head: Head): TypeName[] {
  const { stream } = reader;
  const bases: TypeName[] = [];
  for (let from = head.bases + 1; from < head.body;) {
    const start = stream.code(from) === Code.Access ? from + 1 : from;
    const end = nameEnd(reader, start);
    if (end > start) bases.push(readNamedType(reader, start, end));
    from = stream.findInType(Code.Comma, start, head.body) + 1;
  }
  return bases;
}

type Enumerator = Extract<Declaration, { kind: "enum" }>["values"][number];

function readEnumerators(reader: Reader, open: number): Enumerator[] {
  const { stream } = reader;
  const close = stream.partners[open];
  const values: Enumerator[] = [];
  for (let from = open + 1; from < close;) {
    const to = itemEnd(reader, from, close);
    const name = stream.text(from);
    const assign = stream.find(Code.Assign, from, to);
    const unknown = { kind: "opaque", at: stream.at(from) } as const;
    if (assign < to)
      values.push({ name, value: reader.tolerate(() => readExpression(reader, assign + 1, to), unknown) });
    // An unknown macro may stand for any number of enumerators.
    else if (stream.code(from + 1) === Code.OpenParen) values.push({ name, value: unknown });
    else if (from < to) values.push({ name });
    from = to + 1;
  }
  return values;
}
