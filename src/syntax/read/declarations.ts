import type { Declaration, Expr, TypeName, Variable } from "../../ir/ast.js";
import type { Clause } from "../../ir/clauses.js";
import { Code, Modifier } from "../tokens/codes.js";
import { opensInnerDeclarator } from "./ambiguities.js";
import type { Declarator } from "./declarators.js";
import { Naming, qualify, readDeclarator, valueTypeOf } from "./declarators.js";
import { itemEnd } from "./expression-shape.js";
import { readExpression } from "./expressions.js";
import { readFunction, readMacroFunction } from "./functions.js";
import { readArguments } from "./lists.js";
import { isMacroType } from "./macros.js";
import { nameEnd } from "./names.js";
import { noteSkipped } from "./recovery.js";
import { attach } from "./placement.js";
import type { Reader } from "./reader.js";
import { Unreadable } from "./reader.js";
import { isUnnamed } from "./records.js";
import type { Scope } from "./scopes.js";
import { readBaseType } from "./specifiers.js";
import { MacroLook, macroLook } from "./spelling.js";

/** Where a declaration lies. It ends at its semicolon or its body, and at `to` at the latest. */
export interface Site {
  start: number;
  /** Where the type starts, after any template head and unknown macros. */
  type: number;
  to: number;
  scope: Scope;
  templateParams: string[] | undefined;
}

/** What the declarators of one declaration share. */
export interface Specifiers {
  site: Site;
  modifiers: Modifier;
  clauses: Clause[] | undefined;
}

/** Reads a declaration of variables, functions, typedefs or a record, and returns the token after it. */
export function readDeclaration(reader: Reader, site: Site, out: Declaration[]): number {
  const { stream } = reader;
  const defined = out.length;
  let base: TypeName;
  let i = site.type;
  if (!lacksType(reader, site)) {
    base = readBaseType(reader, i, out);
    i = reader.next;
    if (i === site.type + 1 && stream.code(site.type) === Code.Name) reader.typeNames.add(base.name);
  } else if (isMacroCall(reader, site)) return readMacroFunction(reader, site, out);
  else base = { name: reader.isCpp ? "void" : "int", pointers: 0 };
  const clauses = reader.clauses.take(site.start, Math.max(site.start, i - 1));
  const specifiers = { site, modifiers: stream.modifiersOf(site.start, i), clauses };
  qualify(base, specifiers.modifiers);
  const record = out.length > defined ? out[out.length - 1] : undefined;
  if (record?.kind === "record" && site.templateParams) record.templateParams = site.templateParams;
  if (stream.code(i) === Code.Semicolon) {
    if (record?.kind === "record") {
      attach(record, clauses);
      attach(record, reader.clauses.take(i, i));
      if (isUnnamed(record)) out.splice(-1, 1, ...record.members);
    }
    return i + 1;
  }
  const mayConstruct = reader.isCpp && site.scope.className === undefined && i > site.type;
  const naming =
    mayConstruct && !(specifiers.modifiers & Modifier.Typedef) ? Naming.RequiredOrConstructed : Naming.Required;
  for (;;) {
    const declarator = readDeclarator(reader, base, i, naming);
    if (specifiers.modifiers & Modifier.Typedef) i = readTypedef(reader, specifiers, declarator, i, out);
    else if (declarator.parameters) {
      const isDefinition = readFunction(reader, specifiers, declarator, i, out);
      i = reader.next;
      if (isDefinition) return i;
    } else i = readVariable(reader, specifiers, declarator, i, out);
    if (i === site.to && stream.code(i) === Code.CloseParen) return i;
    if (stream.code(i) !== Code.Comma) return reader.expect(Code.Semicolon, i) + 1;
    i++;
  }
}

/** A constructor, destructor or finalizer, a conversion, a macro's call, or an old C function that returns `int`. */
function lacksType(reader: Reader, site: Site): boolean {
  const { stream } = reader;
  const first = stream.code(site.type);
  if (first === Code.Tilde || first === Code.Operator || first === Code.Not) return true;
  if (first !== Code.Name && first !== Code.Scope) return false;
  const end = nameEnd(reader, site.type);
  if (stream.code(end) === Code.Assign) return !reader.isCpp;
  if (stream.code(end) !== Code.OpenParen || opensInnerDeclarator(reader, end)) return false;
  if (stream.text(site.type) === site.scope.className) return true;
  // `T (name)(int)`
  return !isMacroType(reader, site.type) && stream.code(stream.after(end)) !== Code.OpenParen;
}

function isMacroCall(reader: Reader, site: Site): boolean {
  const { stream } = reader;
  const name = stream.text(site.type);
  if (stream.code(site.type) !== Code.Name || stream.code(site.type + 1) !== Code.OpenParen) return false;
  if (name === site.scope.className) return false;
  if (reader.isCpp || macroLook(name) === MacroLook.Capitals) return true;
  const follower = stream.code(stream.after(site.type + 1));
  return follower === Code.Semicolon || follower === Code.Assign;
}

/** Skips the unknown macros and the assembler name after a declarator. */
function skipTrailers(reader: Reader, from: number): number {
  const { stream } = reader;
  let i = from;
  while (
    stream.code(i) === Code.Asm ||
    (stream.code(i) === Code.Name && macroLook(stream.text(i)) !== MacroLook.None)
  ) {
    i = stream.afterParens(i + 1);
  }
  return i;
}

function readTypedef(
  reader: Reader,
  specifiers: Specifiers,
  declarator: Declarator,
  from: number,
  out: Declaration[],
): number {
  const { stream } = reader;
  const { name, nameToken } = declarator;
  // Exception specifications of function types end up here too.
  const end = itemEnd(reader, declarator.end, specifiers.site.to);
  const type = valueTypeOf(declarator);
  const alias: Declaration = { kind: "alias", name, file: stream.file(nameToken), at: stream.at(nameToken), type };
  attach(alias, specifiers.clauses);
  attach(alias, reader.clauses.take(from, end));
  reader.typeNames.add(name);
  if (name !== "") out.push(alias);
  return end;
}

function readVariable(
  reader: Reader,
  specifiers: Specifiers,
  declarator: Declarator,
  from: number,
  out: Declaration[],
): number {
  const { stream } = reader;
  const { site } = specifiers;
  const { name, nameToken, type } = declarator;
  const variable: Variable = { kind: "variable", name, file: stream.file(nameToken), at: stream.at(nameToken), type };
  let i = declarator.end;
  if (name === "" && stream.code(i) === Code.OpenBracket) i = readBindings(reader, variable, i);
  else if (name === "" && stream.code(i) !== Code.Colon) throw new Unreadable(i);
  while (type.callable && (stream.code(i) === Code.Sizeof || stream.code(i) === Code.Throw))
    i = stream.afterParens(i + 1);
  i = skipTrailers(reader, i);
  if (stream.code(i) === Code.Colon && site.scope.className !== undefined) {
    i = stream.find(Code.Assign, i, itemEnd(reader, i, site.to));
  }
  applyModifiers(reader, variable, specifiers, from, i);
  attach(variable, specifiers.clauses);
  attach(variable, reader.clauses.take(from, i));
  if (site.scope.className === undefined) reader.declareValue(name);
  const code = stream.code(i);
  if (code === Code.OpenParen) {
    variable.args = readArguments(reader, i);
    i = stream.after(i);
  } else if (code === Code.Assign || (code === Code.OpenBrace && reader.isCpp)) {
    const start = code === Code.Assign ? i + 1 : i;
    i = code === Code.Assign ? itemEnd(reader, start, site.to) : stream.after(i);
    variable.init = readInitializer(reader, name, start, i);
  }
  if (code !== Code.Semicolon) attach(variable, reader.clauses.take(i, i));
  if (name !== "" || variable.bindings) out.push(variable);
  return i;
}

/** Reads the `[a, b]` of a structured binding, and returns the token after it. */
export function readBindings(reader: Reader, variable: Variable, open: number): number {
  const { stream } = reader;
  variable.bindings = [];
  for (let i = open + 1; i < stream.partners[open]; i++) {
    if (stream.code(i) !== Code.Name) continue;
    variable.bindings.push(stream.text(i));
    reader.declareValue(stream.text(i));
  }
  return stream.after(open);
}

function applyModifiers(reader: Reader, variable: Variable, specifiers: Specifiers, from: number, to: number): void {
  const { stream } = reader;
  const modifiers = specifiers.modifiers | stream.modifiersOf(from, to);
  if (modifiers & Modifier.Static) variable.static = true;
  if (modifiers & Modifier.Extern) variable.extern = true;
  if (modifiers & Modifier.ThreadLocal) variable.threadLocal = true;
  if (!(modifiers & Modifier.Cleanup)) return;
  for (let i = to; i >= specifiers.site.start && variable.cleanup === undefined; i--) {
    if (stream.modifiers[i] & Modifier.Cleanup) variable.cleanup = stream.cleanups.get(i);
  }
}

/** Outside a function, a variable is worth keeping even without its value. */
function readInitializer(reader: Reader, name: string, from: number, to: number): Expr {
  if (reader.function) return readExpression(reader, from, to);
  return reader.attempt(
    () => readExpression(reader, from, to),
    (failure) => {
      noteSkipped(reader, `The initializer of '${name}'`, from, failure);
      return { kind: "opaque", at: reader.stream.at(from) };
    },
  );
}
