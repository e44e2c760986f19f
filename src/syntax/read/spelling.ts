/** What a name's spelling suggests, where its declaration or its macro is in a header that is out of sight. */

/** How much a name looks like a macro, in rising order. */
export const enum MacroLook {
  None,
  /** All capitals, or so after a prefix. It may as well be a type or a constant. */
  Capitals,
  /** Starts with two underscores. */
  Reserved,
  /** An export macro, calling convention or source annotation. */
  Decoration,
}

const DECORATION = new RegExp(
  [
    "^_[A-Z][a-z]\\w*_$",
    "^(Q|QT|G_GNUC)_[A-Z_\\d]+$",
    "^[A-Z_\\d]*(API|APIENTRY|EXPORT|IMPORT|EXTERN|EXTERN_C|INLINE|DECLSPEC|CDECL|STDCALL|CALLTYPE|_DECL|_DECLS)$",
    "^([A-Z_\\d]*_)?(UNUSED|NORETURN|NODISCARD|DEPRECATED|CONSTEXPR|NOEXCEPT|OVERRIDE|FINAL|VISIBILITY|PUBLIC)$",
    "^(IN|OUT|OPTIONAL|CONST|FAR|NEAR|CALLBACK|PASCAL|STATIC|__in|__out|__inout)(_opt)?$",
  ].join("|"),
);

export function macroLook(name: string): MacroLook {
  // Most names end in lower case, and need no pattern.
  if (name[0] !== "_" && (name[name.length - 1] >= "a" || name[name.length - 2] >= "a")) return MacroLook.None;
  if (DECORATION.test(name)) return MacroLook.Decoration;
  if (name.startsWith("__")) return MacroLook.Reserved;
  return /^_?[A-Z][A-Z_\d]+$|(_|[A-Z])[A-Z]+_[A-Z_]+$/.test(name) ? MacroLook.Capitals : MacroLook.None;
}

const TYPE_NAME = new RegExp(
  [
    "_(t|type)$",
    "^_{0,2}([usf]|le|be|u?int)(8|16|32|64|128)$",
    "^(bool|u_?(char|short|int|long)|byte|g(u?int|u?long|s?size|pointer|boolean)\\d*)$",
    "^(U?(CHAR|SHORT|INT|LONG|LONGLONG)\\d*|[DQ]?WORD\\d*|BYTE|BOOL(EAN)?|S?SIZE_T)$",
    "^(HANDLE|[HL]RESULT|NTSTATUS|[LW]PARAM)$",
    "^(L?PC?(VOID|[WT]?STR|BYTE)|(U?INT|U?LONG|DWORD)_PTR)$",
  ].join("|"),
);

/** Whether convention reserves this spelling for types. */
export function isSpelledAsType(name: string): boolean {
  return TYPE_NAME.test(name);
}

/** `Widget` and `T`, but not `LIMIT` or `kLimit`. */
export function isCapitalized(name: string): boolean {
  return /^[A-Z]($|\w*[a-z])/.test(name);
}

export function isSpelledAsLoop(name: string): boolean {
  return /for_?(each|all|ever)|(^|_)(for|each|loop|while|iterate|walk|repeat|traverse)(_|$)/i.test(name);
}

export function isSpelledAsTry(name: string): boolean {
  return /(^|_)TRY$/.test(name);
}

/** MSVC's `__except`, which is no keyword because libstdc++ names variables so; or a macro for `catch`. */
export function isSpelledAsHandler(name: string): boolean {
  return /^__except$|(^|_)(CATCH|EXCEPT)(_ALL)?$/.test(name);
}
