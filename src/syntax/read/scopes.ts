import type { Access, Declaration } from "../../ir/ast.js";
import { Code, Modifier } from "../tokens/codes.js";
import { readDeclaration } from "./declarations.js";
import { skipLeadingMacros } from "./macros.js";
import { constraintEnd, readTemplateParameters } from "./names.js";
import { readNamespace, readUsing } from "./namespaces.js";
import type { Reader } from "./reader.js";
import { Unreadable } from "./reader.js";
import { recover } from "./recovery.js";

/** Where declarations stand. Only a record's scope has a class name. */
export interface Scope {
  className?: string;
  access?: Access;
}

/** Labels of Qt and C++/CLI that stand where `public:` does. */
const accessWords: ReadonlySet<string> = new Set(["signals", "Q_SIGNALS", "slots", "Q_SLOTS", "internal"]);

/** Reads the declarations of a file, a namespace or a record. One that fails is reported, and the rest are kept. */
export function readScope(reader: Reader, from: number, to: number, scope: Scope, out: Declaration[]): void {
  const { clauses } = reader;
  reader.enter();
  for (let i = from; ;) {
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
  for (let i = start; ;) {
    if (reader.isCpp && stream.code(i) === Code.Name) {
      const end = readContextualKeyword(reader, i, to, scope, out);
      if (end > i) return end;
    }
    i = skipLeadingMacros(reader, i, scope.className);
    if (i >= to) return to;
    if (reader.isCpp && isAccessWord(reader, i) && stream.code(i + 1) === Code.Colon) {
      scope.access = "public";
      return i + 2;
    }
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
        // Another file may close the brace.
        if (stream.code(++i) === Code.Stray) return i + 1;
        continue;
      case Code.OpenBrace:
        // The block of `extern "C"` or of `export`.
        if (stream.code(i - 1) !== Code.String && stream.modifiers[i] === 0) throw new Unreadable(i);
        readScope(reader, i + 1, stream.partners[i], scope, out);
        return stream.after(i);
      case Code.OpenBracket:
        // An attribute of C++/CLI or of ATL.
        return stream.after(i);
    }
    return readDeclaration(reader, { start, type: i, to, scope, templateParams }, out);
  }
}

function readAccess(reader: Reader, keyword: number, scope: Scope): number {
  const { stream } = reader;
  let i = keyword + 1;
  if (stream.code(i) === Code.Access || isAccessWord(reader, i)) i++;
  // With no colon it is C++/CLI's `public ref class`.
  if (stream.code(i) !== Code.Colon) return i;
  scope.access = stream.text(keyword) as Access;
  return i + 1;
}

function isAccessWord(reader: Reader, i: number): boolean {
  return reader.stream.code(i) === Code.Name && accessWords.has(reader.stream.text(i));
}

/** Reads a module's directive or a C++/CLI property, and returns the token after it; or `word` if it starts neither. */
function readContextualKeyword(reader: Reader, word: number, to: number, scope: Scope, out: Declaration[]): number {
  const { stream } = reader;
  const text = stream.text(word);
  if (reader.function || (text !== "import" && text !== "module" && text !== "property")) return word;
  const end = stream.headEnd(word, to);
  const hasBody = stream.code(end) === Code.OpenBrace;
  if (text !== "property") {
    const isDirective = !hasBody && scope.className === undefined && stream.find(Code.OpenParen, word, end) === end;
    return isDirective ? Math.min(end + 1, to) : word;
  }
  if (!hasBody || end < word + 3 || stream.code(end - 1) !== Code.Name) return word;
  readScope(reader, end + 1, stream.partners[end], scope, out);
  return stream.after(end);
}
