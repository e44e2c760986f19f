import type { Expr } from "../../ir/ast.js";
import type { TypeModel } from "../../models/library.js";
import type { RecordSymbol } from "./symbols.js";

/** A type with its aliases resolved. The modifiers mean what they do in `TypeName`. */
export interface Type {
  base: "void" | "bool" | "signed" | "unsigned" | "enum" | "record" | "model" | "pair" | "unknown";
  /** A record's key, else the qualified name. */
  name: string;
  record: RecordSymbol | undefined;
  /** Its own model, or that of a base class. */
  model: TypeModel | undefined;
  args: readonly Type[];
  /** How many values an enumeration has. */
  size: number;
  pointers: number;
  reference: boolean;
  array: boolean;
  callable: boolean;
  const: boolean;
  volatile: boolean;
  atomic: boolean;
  /** A typedef's `_Return_type_success_`. */
  success: Expr | undefined;
  /** Made on first use. */
  pointer: Type | undefined;
  element: Type | undefined;
  referent: Type | undefined;
}

export const UNKNOWN_TYPE: Type = {
  base: "unknown",
  name: "",
  record: undefined,
  model: undefined,
  args: [],
  size: 0,
  pointers: 0,
  reference: false,
  array: false,
  callable: false,
  const: false,
  volatile: false,
  atomic: false,
  success: undefined,
  pointer: undefined,
  element: undefined,
  referent: undefined,
};

/** A changed copy. Spelled out, since a spread would cost ten times as much here. */
export function typeWith(type: Type, changes?: Partial<Type>): Type {
  const { base, name, record, model, args, size, pointers, reference, array, callable, volatile, atomic, success } =
    type;
  const copy: Type = {
    base,
    name,
    record,
    model,
    args,
    size,
    pointers,
    reference,
    array,
    callable,
    const: type.const,
    volatile,
    atomic,
    success,
    pointer: undefined,
    element: undefined,
    referent: undefined,
  };
  return changes ? Object.assign(copy, changes) : copy;
}

export const VOID: Type = typeWith(UNKNOWN_TYPE, { base: "void", name: "void" });
export const BOOL: Type = typeWith(UNKNOWN_TYPE, { base: "bool", name: "bool" });
export const INT: Type = typeWith(UNKNOWN_TYPE, { base: "signed", name: "int" });
export const CALLABLE: Type = typeWith(UNKNOWN_TYPE, { callable: true });

const SIGNED = /^((signed|short|long|int|char|float|double|__int\d+|wchar_t|char\d+_t) ?)+$/;
const STANDARD_SIGNED =
  /^(std::)?(int(_least|_fast)?\d+|intptr|intmax|ssize|ptrdiff|off|time|pid)_t$|^(INT|LONG|HRESULT|NTSTATUS|gint)$/;
const UNSIGNED =
  /\bunsigned\b|^(std::)?(uint(_least|_fast)?\d+|uintptr|uintmax|size)_t$|^(UINT|ULONG|DWORD|WORD|BYTE|guint|gsize)$/;
const BOOLEAN = /^(bool|_Bool|BOOL|BOOLEAN|gboolean|boolean_t)$/;

const undeclaredTypes = new Map<string, Type>();

/** The type of a name that no declaration explains: a built-in one, one of a system header, or unknown. */
export function undeclaredType(name: string): Type {
  let type = undeclaredTypes.get(name);
  if (!type) undeclaredTypes.set(name, (type = typeByName(name)));
  return type;
}

function typeByName(name: string): Type {
  if (name === "void" || name === "VOID") return VOID;
  if (BOOLEAN.test(name)) return BOOL;
  if (UNSIGNED.test(name)) return typeWith(UNKNOWN_TYPE, { base: "unsigned", name });
  if (SIGNED.test(name) || STANDARD_SIGNED.test(name)) return typeWith(INT, { name });
  return typeWith(UNKNOWN_TYPE, { name });
}

export function pointerTo(type: Type): Type {
  if (type.callable) return type;
  return (type.pointer ??= typeWith(type, { pointers: type.pointers + 1, reference: false, array: false }));
}

export function withoutReference(type: Type): Type {
  return type.reference ? (type.referent ??= typeWith(type, { reference: false })) : type;
}

/** Neither a pointer, an array nor a function. */
export function isDirect(type: Type): boolean {
  return type.pointers === 0 && !type.array && !type.callable;
}

export function modelOf(type: Type): TypeModel | undefined {
  return isDirect(type) ? type.model : undefined;
}

export function recordOf(type: Type): RecordSymbol | undefined {
  return isDirect(type) ? type.record : undefined;
}

/** A pointer, a smart pointer or a handle: a copy refers to the same object. */
export function isPointer(type: Type): boolean {
  if (type.array || type.callable) return false;
  return type.pointers > 0 || type.model?.kind === "pointer" || (type.model?.kind === "lock" && !!type.model.handle);
}

export function isCallable(type: Type): boolean {
  return !type.array && (type.callable || modelOf(type)?.kind === "function");
}

export function isScalar(type: Type): boolean {
  const { base } = type;
  return isDirect(type) && (base === "bool" || base === "signed" || base === "unsigned" || base === "enum");
}

export function isNeverNegative(type: Type): boolean {
  return isDirect(type) && (type.base === "bool" || type.base === "unsigned");
}

/** What `*` or a subscript gives. */
export function elementOf(type: Type): Type {
  if (type.callable && !type.array) return type;
  if (type.array) return (type.element ??= typeWith(type, { array: false, reference: false }));
  if (type.pointers > 0) return (type.element ??= typeWith(type, { pointers: type.pointers - 1, reference: false }));
  if (type.model?.kind === "pointer") return type.args[0] ?? UNKNOWN_TYPE;
  if (type.model?.kind === "container") return type.args[(type.model.element ?? 0) - 1] ?? UNKNOWN_TYPE;
  // A further dimension of an array.
  return type;
}

/** What iterating gives: for a map, its entries. */
export function entryOf(type: Type): Type {
  const model = modelOf(type);
  if (model?.kind === "container" && model.map)
    return typeWith(UNKNOWN_TYPE, { base: "pair", name: "pair", args: type.args });
  return type.array || model ? elementOf(type) : UNKNOWN_TYPE;
}

export function isSameType(a: Type, b: Type): boolean {
  return (
    a.name === b.name && a.pointers + Number(a.array) === b.pointers + Number(b.array) && a.callable === b.callable
  );
}
