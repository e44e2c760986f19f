// SAL that says nothing of concurrency. Without its header it would reach the parser, so it is dropped.
import { names } from "../../models/build.js";
import type { Reader } from "./output.js";
import { isIdentifier, siteAt } from "./site.js";

const FAMILIES = names(`In Out Inout Outptr Outref COM_Outptr Ret Deref Pre Post Prepost Field Frees_ptr Reserved Const
  Check_return Must_inspect_result Null Notnull Maybenull NullNull_terminated Valid Notvalid Maybevalid Literal
  Notliteral Printf Scanf Format_string Readable Writable Struct_size_bytes Result Satisfies Unchanged
  Points_to_data Strict_type_match Enum_is_bitflag Raises_SEH_exception Maybe_raises_SEH_exception Called_from
  Function_class Dispatch_type Analysis Use_decl_annotations At_buffer IRQL Kernel Flt_CompletionContext_Outptr
  Notref`);
const MODERN = new RegExp(`^_(?:${FAMILIES.join("|")})(?:_\\w+)?_$`);

const LEGACY = new RegExp(
  "^__(?:drv_\\w+|(?:deref_(?:opt_)?)?(?:in|out|inout)(?:_(?:[ebx]count|opt|z|nz|full|part|range))*" +
    "|(?:field_)?[eb]count(?:_(?:opt|full|part))*|checkReturn|nullterminated|format_string|analysis_assume)$",
);

/** Library code has variables named `__in` and `__out`, which no type follows. */
const ALSO_VARIABLES = /^__(?:in|out|inout|[eb]count)$/;

export const readOtherSal: Reader = (output, index) => {
  const { text } = output.input;
  const name = text[index];
  if (!(name[1] === "_" ? LEGACY : MODERN).test(name)) return undefined;
  const { end } = siteAt(output.input, index);
  if (ALSO_VARIABLES.test(name) && !(isIdentifier(text[end]) && /^[(,]$/.test(text[index - 1]))) return undefined;
  return output.drop(index, end);
};
