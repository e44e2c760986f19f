import type { Access, Declaration, FunctionDeclaration } from "../../ir/ast.js";
import { Code, Modifier } from "../tokens/codes.js";
import { readDeclaration } from "./declarations.js";
import { readTypeId } from "./declarators.js";
import { skipLeadingMacros } from "./macros.js";
import { constraintEnd, nameEnd, readName, readTemplateParameters } from "./names.js";
import { noteSkipped, skipFunction } from "./notices.js";
import { attach } from "./placement.js";
import type { Failure, Reader } from "./reader.js";
import { Unreadable } from "./reader.js";
import { readNamedType } from "./specifiers.js";

/** Where declarations stand. Only a record's scope has a class name. */
export interface Scope {
  className?: string;
  access?: Access;
}

/** Labels of Qt and C++/CLI that stand where `public:` does. */
const accessWords: ReadonlySet<string> = new Set(["signals", "Q_SIGNALS", "slots", "Q_SLOTS", "internal"]);
const managedWords: ReadonlySet<string> = new Set(["ref", "value", "interface"]);

/** Reads the declarations of a file, a namespace or a record. One that fails is reported, and the rest are kept. */
export function readScope(reader: Reader, from: number, to: number, scope: Scope, out: Declaration[]): void {
  const { clauses } = reader;
  reader.enter();
  for (let i = from; ; ) {
    const start = i;
    addAnnotations(reader, start, clauses.takeAlone(Math.min(i, to)), out);
    if (i >= to) break;
    i = reader.attempt(
      () => readMember(reader, start, to, scope, out),
      (failure) => recover(reader, start, to, failure, out),
    );
    addAnnotations(reader, start, clauses.takeLeftovers(start, i - 1), out);
  }
  reader.leave();
}

function addAnnotations(reader: Reader, token: number, clauses: Declaration["clauses"], out: Declaration[]): void {
  if (clauses) out.push({ kind: "annotation", name: "", file: reader.stream.file(token), at: clauses[0].at, clauses });
}

/** Reads one declaration of any kind, and returns the token after it. */
export function readMember(reader: Reader, start: number, to: number, scope: Scope, out: Declaration[]): number {
  const { stream } = reader;
  let templateParams: string[] | undefined;
  for (let i = start; ; ) {
    if (reader.isCpp && managedWords.has(stream.text(i)) && stream.code(i + 1) === Code.Tag) i++;
    if (stream.code(i + 1) !== Code.OpenParen || stream.text(i) !== scope.className) i = skipLeadingMacros(reader, i);
    if (i >= to) return to;
    switch (stream.code(i)) {
      case Code.Semicolon:
        return i + 1;
      case Code.Pragma:
        i++;
        continue;
      case Code.Inert:
      case Code.Asm:
        return Math.min(stream.find(Code.Semicolon, i, to) + 1, to);
      case Code.Namespace:
        return readNamespace(reader, i, to, out);
      case Code.Using:
        return readUsing(reader, i, to, templateParams, out);
      case Code.Access:
        return readAccess(reader, i, scope);
      case Code.Requires:
        i = constraintEnd(reader, i);
        continue;
      case Code.Template:
        // An explicit instantiation declares nothing new.
        if (stream.code(i + 1) !== Code.Less) return Math.min(stream.find(Code.Semicolon, i, to) + 1, to);
        if (!stream.partners[i + 1]) throw new Unreadable(i + 1);
        templateParams = [...(templateParams ?? []), ...readTemplateParameters(reader, i + 1)];
        i = stream.afterInType(i + 1);
        continue;
      case Code.String:
        if (!(stream.modifiers[i] & Modifier.Extern)) throw new Unreadable(i);
        if (stream.code(++i) !== Code.OpenBrace) continue;
        readScope(reader, i + 1, stream.partners[i], scope, out);
        return stream.after(i);
      case Code.Name:
        if (reader.isCpp && stream.code(i + 1) === Code.Colon && accessWords.has(stream.text(i))) {
          scope.access = "public";
          return i + 2;
        }
    }
    return readDeclaration(reader, { start, type: i, to, scope, templateParams }, out);
  }
}

function readAccess(reader: Reader, keyword: number, scope: Scope): number {
  const { stream } = reader;
  let i = keyword + 1;
  if (stream.code(i) === Code.Access || accessWords.has(stream.text(i))) i++;
  // With no colon it is C++/CLI's `public ref class`.
  if (stream.code(i) !== Code.Colon) return i;
  scope.access = stream.text(keyword) as Access;
  return i + 1;
}

function readNamespace(reader: Reader, keyword: number, to: number, out: Declaration[]): number {
  const { stream } = reader;
  const file = stream.file(keyword);
  const end = nameEnd(reader, keyword + 1);
  if (stream.code(end) === Code.Assign) {
    const semicolon = stream.find(Code.Semicolon, end, to);
    const type = readTypeId(reader, end + 1, semicolon);
    out.push({ kind: "alias", name: stream.text(keyword + 1), file, at: stream.at(keyword + 1), type });
    return semicolon + 1;
  }
  let open = end;
  while (stream.code(open) === Code.Name) open = stream.afterParens(open + 1);
  // A namespace that is never closed runs to the end of the file: another file closes it.
  const isClosed = stream.code(open) === Code.OpenBrace;
  if (!isClosed && stream.text(open) !== "{") throw new Unreadable(open);
  let members = out;
  const nest = (name: string, token: number): void => {
    const inner: Declaration[] = [];
    members.push({ kind: "namespace", name, file, at: stream.at(token), members: inner });
    members = inner;
  };
  if (!(stream.modifiers[keyword] & Modifier.Inline)) {
    if (end === keyword + 1) nest("", keyword);
    for (let i = keyword + 1; i < end; i += 2) {
      reader.deepen(1);
      if (!(stream.modifiers[i] & Modifier.Inline)) nest(stream.text(i), i);
    }
    reader.deepen(-Math.ceil((end - keyword - 1) / 2));
  }
  const close = isClosed ? stream.partners[open] : to;
  readScope(reader, open + 1, close, {}, members);
  return Math.min(close + 1, to);
}

function readUsing(
  reader: Reader,
  keyword: number,
  to: number,
  templateParams: string[] | undefined,
  out: Declaration[],
): number {
  const { stream } = reader;
  const end = reader.expect(Code.Semicolon, stream.find(Code.Semicolon, keyword, to));
  const file = stream.file(keyword);
  const first = keyword + 1;
  const assign = stream.findInType(Code.Assign, first, end);
  if (stream.code(first) === Code.Namespace || stream.code(first) === Code.Enum) {
    out.push({ kind: "using-namespace", name: readName(reader, first + 1, end).name, file, at: stream.at(first + 1) });
  } else if (assign < end - 1) {
    const name = stream.text(first);
    const alias: Declaration = { kind: "alias", name, file, at: stream.at(first), type: readTypeId(reader, assign + 1, end) };
    if (templateParams) alias.templateParams = templateParams;
    attach(alias, reader.clauses.take(keyword, end));
    reader.typeNames.add(name);
    out.push(alias);
  } else {
    for (let from = first; from < end; from = stream.findInType(Code.Comma, from, end) + 1) {
      const type = readNamedType(reader, from, nameEnd(reader, from));
      const path = type.name.split("::");
      // `using Base::Base` inherits constructors, and names nothing.
      if (path.at(-1) !== path.at(-2)) out.push({ kind: "alias", name: path.at(-1)!, file, at: stream.at(from), type });
    }
  }
  return end + 1;
}

/** Skips a declaration that was not understood, and returns the token after it. */
function recover(reader: Reader, from: number, to: number, failure: Failure, out: Declaration[]): number {
  const { stream } = reader;
  // Inside a function, a local class is part of the body, which is read whole or not at all.
  if (reader.function) throw failure;
  let name = -1;
  let i = from;
  for (; i < to && stream.code(i) !== Code.Semicolon && stream.code(i) !== Code.OpenBrace; i = stream.after(i)) {
    if (stream.code(i) === Code.Stray && stream.text(i) === "}") break;
    if (name < 0 && stream.code(i) === Code.Name && stream.text(i + 1) === "(") name = i;
  }
  if (name >= 0 && i < to && stream.code(i) !== Code.Semicolon && stream.code(i - 1) !== Code.Assign) {
    const skipped: FunctionDeclaration = {
      kind: "function",
      name: stream.text(name),
      file: stream.file(name),
      at: stream.at(name),
      result: { name: "", pointers: 0 },
      params: [],
    };
    skipFunction(reader, skipped, failure);
    out.push(skipped);
  } else noteSkipped(reader, "A declaration", from, failure);
  return Math.min(stream.after(i), to);
}
