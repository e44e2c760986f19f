// The names by which functions and data are known across the program.
import type { FunctionDeclaration } from "../../ir/ast.js";
import type { DataKey } from "../../ir/path.js";
import { fileTag } from "../../ir/path.js";
import type { Resolver } from "./resolver.js";
import type { FunctionSymbol, VariableSymbol } from "./symbols.js";
import { lastName } from "./symbols.js";
import type { Type } from "./types.js";
import { isPointer } from "./types.js";

const signatures = new WeakMap<FunctionDeclaration, string>();

/** Parameter types by their last names, which a prototype and a definition nearly always spell alike. */
export function signatureOf(declaration: FunctionDeclaration): string {
  let signature = signatures.get(declaration);
  if (signature === undefined) signatures.set(declaration, (signature = spellSignature(declaration)));
  return signature;
}

function spellSignature({ params, const: isConst }: FunctionDeclaration): string {
  const types = params.map(({ type, pack }) => {
    const stars = "*".repeat(type.pointers + (type.array ? 1 : 0));
    return lastName(type.name) + stars + (type.reference ? "&" : "") + (pack ? "..." : "");
  });
  return `(${types.join(",")})${isConst ? "const" : ""}`;
}

export function functionKey(resolver: Resolver, symbol: FunctionSymbol): string {
  const { declaration, scope, source } = symbol;
  const name = !declaration.name.includes("operator")
    ? symbol.name
    : symbol.name.replace(/[|%]/g, (operator) => (operator === "|" ? "Or" : "Mod"));
  const signature = source.language === "c" ? "" : signatureOf(declaration);
  if (scope.record) return name + signature + (scope.internal ? fileTag(source.file) : "");
  // `static` on any declaration makes the function internal to the file that defines it.
  let internal = scope.internal && scope.prefix !== undefined;
  let home = declaration.body ? source : undefined;
  for (const other of resolver.symbols.named(symbol.name)) {
    if (other.kind !== "function" || (signature !== "" && signatureOf(other.declaration) !== signature)) continue;
    internal ||= other.declaration.static;
    if (other.declaration.body || other.declaration.skipped) home ??= other.source;
  }
  return name + signature + (internal ? fileTag((home ?? source).file) : "");
}

export function indirection(type: Type): string {
  return type.reference ? "&" : isPointer(type) ? "*" : "";
}

/** The mark is that of the declared type, so that every instance of a template gives one key. */
export function fieldKey(resolver: Resolver, field: VariableSymbol): DataKey {
  const mark = indirection(resolver.typeOf(field));
  field.key ??= `${field.scope.record?.key}::${field.declaration.name}`;
  return field.key + mark;
}

export function globalKey(resolver: Resolver, global: VariableSymbol): DataKey {
  const { scope, declaration } = global;
  const named = scope.record ? [] : resolver.symbols.named(global.name);
  const fileStatic = named.find((other) => other.kind === "variable" && other.declaration.static) as
    VariableSymbol | undefined;
  const internal = fileStatic ?? (scope.internal && !declaration.extern ? global : undefined);
  const mark = isPointer(resolver.typeOf(global)) ? "*" : "";
  return `::${global.name}${internal ? fileTag(internal.source.file) : ""}${mark}`;
}
