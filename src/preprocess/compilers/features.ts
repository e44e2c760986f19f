import type { Dialect } from "./dialect.js";

function words(text: string): Set<string> {
  return new Set(text.trim().split(/\s+/));
}

const COMMON_BUILTINS = "__LINE__ __FILE__ __COUNTER__ _Pragma __has_include __has_cpp_attribute";
const GNU_BUILTINS =
  "__FILE_NAME__ __INCLUDE_LEVEL__ __has_include_next __has_attribute __has_builtin __has_c_attribute";
const CLANG_BUILTINS = "__has_feature __has_extension __has_warning __has_declspec_attribute __is_identifier";

/** The macros whose value the preprocessor computes. */
export function builtinNames({ family }: Dialect): string[] {
  const lists = [COMMON_BUILTINS, family === "msvc" ? "" : GNU_BUILTINS, family === "clang" ? CLANG_BUILTINS : ""];
  return [...words(lists.join(" "))];
}

const STANDARD_ATTRIBUTES = new Map(
  Object.entries({
    noreturn: 200809,
    deprecated: 201309,
    fallthrough: 201603,
    maybe_unused: 201603,
    nodiscard: 201907,
    likely: 201803,
    unlikely: 201803,
    no_unique_address: 201803,
  }),
);
const SHARED_ATTRIBUTES =
  words(`alias aligned alloc_align alloc_size always_inline artificial assume_aligned cleanup cold
  common const constructor deprecated destructor error fallthrough flatten format format_arg gnu_inline hot ifunc leaf
  malloc may_alias mode ms_abi naked no_instrument_function no_profile_instrument_function no_sanitize
  no_sanitize_address no_sanitize_thread no_split_stack no_stack_protector nocf_check nocommon noinline nonnull noreturn
  nothrow packed patchable_function_entry pure regparm retain returns_nonnull returns_twice section sentinel sysv_abi
  target tls_model transparent_union unavailable uninitialized unused used vector_size visibility warn_unused_result
  warning weak weakref zero_call_used_regs`);
const GCC_ATTRIBUTES = words(`access copy designated_init externally_visible no_icf no_reorder no_sanitize_coverage
  no_sanitize_undefined noclone noipa nonstring noplt optimize scalar_storage_order symver`);
const CLANG_ATTRIBUTES = words(`annotate analyzer_noreturn availability btf_type_tag counted_by diagnose_if
  disable_sanitizer_instrumentation enable_if lifetimebound musttail no_sanitize_memory nodebug noescape optnone
  overloadable pass_dynamic_object_size pass_object_size preserve_most reinitializes require_constant_initialization
  trivial_abi capability shared_capability lockable scoped_lockable guarded_by pt_guarded_by guarded_var pt_guarded_var
  acquired_before acquired_after requires_capability requires_shared_capability exclusive_locks_required
  shared_locks_required acquire_capability acquire_shared_capability exclusive_lock_function shared_lock_function
  release_capability release_shared_capability release_generic_capability unlock_function try_acquire_capability
  try_acquire_shared_capability exclusive_trylock_function shared_trylock_function assert_capability
  assert_shared_capability assert_exclusive_lock assert_shared_lock locks_excluded lock_returned
  no_thread_safety_analysis`);

const SHARED_FUNCTIONS = new RegExp(
  "^__(?:atomic_|sync_|is_|builtin_(?:expect|unreachable|trap|constant_p|choose_expr|types_compatible_p|offsetof|" +
    "prefetch|bswap|(?:clz|ctz|ffs|popcount|parity)l*$|\\w+_overflow$|(?:dynamic_)?object_size|assume_aligned|va_|" +
    "alloca|mem|str|(?:frame|return)_address|addressof|launder|bit_cast|is|FILE|LINE|FUNCTION|nan|inf|huge_val))",
);
const CLANG_FUNCTIONS = /^__(?:c11_atomic_|builtin_(?:assume$|debugtrap|unpredictable|bitreverse|rotate|coro_))/;
const GCC_FUNCTIONS = /^__builtin_(?:has_attribute|speculation_safe_value|\w+_overflow_p)$/;

const CLANG_FEATURES = /^(?:c_|attribute_|enumerator_attributes$|tls$|nullability$|gnu_asm)/;
const CXX14_FEATURES =
  /^cxx_(?:relaxed_constexpr|generic_lambdas|variable_templates|init_captures|decltype_auto|return)/;

/** The value of `__has_attribute(name)` or one of its kin. */
export function answerQuery(query: string, written: string, dialect: Dialect): number {
  const name = written.replace(/(?<=^|::)__(\w+?)__(?=$|::)/g, "$1");
  switch (query) {
    case "__has_attribute":
      return Number(hasAttribute(name.replace(/^gnu::/, ""), dialect.family));
    case "__has_cpp_attribute":
    case "__has_c_attribute":
      return standardAttributeValue(name, dialect);
    case "__has_declspec_attribute":
      return Number(dialect.microsoft);
    case "__has_builtin":
      return Number(
        SHARED_FUNCTIONS.test(written) || (dialect.family === "gcc" ? GCC_FUNCTIONS : CLANG_FUNCTIONS).test(written),
      );
    case "__has_feature":
    case "__has_extension":
      return Number(hasFeature(name, dialect));
    default:
      // `__has_warning` and `__is_identifier`.
      return 1;
  }
}

function hasAttribute(name: string, family: Dialect["family"]): boolean {
  if (family === "msvc") return false;
  return SHARED_ATTRIBUTES.has(name) || (family === "gcc" ? GCC_ATTRIBUTES : CLANG_ATTRIBUTES).has(name);
}

function standardAttributeValue(name: string, { family }: Dialect): number {
  const [scope, inner] = name.split("::");
  if (inner === undefined) return STANDARD_ATTRIBUTES.get(name) ?? 0;
  return Number((scope === "gnu" || scope === family) && hasAttribute(inner, family));
}

function hasFeature(name: string, dialect: Dialect): boolean {
  if (name.endsWith("_sanitizer")) return dialect.sanitizers.includes(name.replace(/(?:_behavior)?_sanitizer$/, ""));
  if (name === "cxx_exceptions") return dialect.exceptions;
  if (name === "cxx_rtti") return dialect.rtti;
  if (!/^(?:cxx|is|has)_/.test(name)) return CLANG_FEATURES.test(name);
  return dialect.language === "c++" && dialect.version >= (CXX14_FEATURES.test(name) ? 201402 : 201103);
}
