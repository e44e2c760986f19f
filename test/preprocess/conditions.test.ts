import assert from "node:assert/strict";
import { test } from "node:test";
import type { Unit } from "../../src/ir/unit.js";
import { expand, Project, textOf } from "./support.js";

function assertHolds(conditions: string[], flags: Partial<Unit> = {}, before = ""): void {
  const source = conditions.map((test, index) => `#if ${test}\n${index}\n#endif\n#if !(${test})\nnot\n#endif\n`);
  assert.equal(expand(`${before}\n${source.join("")}`, flags), conditions.map((_, index) => index).join(" "));
}

test("arithmetic is 64-bit, signed or unsigned", () => {
  assertHolds([
    "-1 < 0",
    "-1 > 0u",
    "~0u == 0xFFFFFFFFFFFFFFFF",
    "(1 ? -1 : 0u) > 0",
    "-7 / 2 == -3",
    "1 << 62 > 0",
    "010 == 0b1000",
    "1'000 == 1000i64",
    "'\\n' == 10 && '\\xff' < 0 && L'é' == 233",
    "1 || 1 / 0",
    "true and not unknown",
  ]);
});

test("defined works with and without parentheses, and out of a macro", () => {
  assertHolds(["defined A", "defined(A) && !defined(B)", "HAS_A"], {}, "#define A 0\n#define HAS_A defined(A)");
});

test("the first true group is taken", () => {
  const source = "#if 0\n#if 1\na\n#else\nb\n#endif\n#elifdef X\nc\n#elifndef X\nd\n#elif 1\ne\n#else\nf\n#endif\ng";
  assert.equal(expand(source), "d g");
});

test("a call of an unknown macro is 0", () => {
  assertHolds(["!VERSION_AT_LEAST(1, (2))"]);
});

test("text that a broken conditional hides is a notice", () => {
  const result = new Project({ "a.c": "#endif\n#if 1 +\na\n#endif\nb\n#if 0\nc" }).run();
  assert.equal(textOf(result), "b");
  assert.deepEqual(
    result.notices.map(({ message }) => message),
    ["An #if was not understood, and counts as false.", "An #if has no #endif, so the rest of the file was skipped."],
  );
});

test("GCC's macros follow the standard and the switches", () => {
  assertHolds(["__GNUC__ > 4", "!defined __clang__", "__STDC_VERSION__ == 201710", "linux", "__LP64__", "__SSE2__"]);
  assertHolds(
    ["__STDC_VERSION__ == 199901", "!defined linux", "__i386__", "__SIZEOF_LONG__ == 4", "_REENTRANT", "__OPTIMIZE__"],
    { standard: "c99", switches: ["-m32", "-pthread", "-O2"] },
  );
  assertHolds(["__cplusplus == 202002", "__cpp_impl_coroutine", "!defined __cpp_exceptions", "_OPENMP"], {
    language: "c++",
    standard: "gnu++20",
    switches: ["-fno-exceptions", "-fopenmp"],
  });
});

test("macros follow the target", () => {
  assertHolds(["_WIN64 && __MINGW32__", "__SIZEOF_LONG__ == 4", "!defined __linux__"], {
    target: "x86_64-w64-mingw32",
  });
  assertHolds(["__APPLE__ && __aarch64__"], { compiler: "clang", target: "arm64-apple-macos14" });
  assertHolds(["__arm__ && __CHAR_UNSIGNED__", "!defined __unix__"], { target: "arm-none-eabi" });
  assertHolds(["__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__"], { target: "s390x-linux-gnu" });
});

test("cl and clang-cl are no GNU compilers", () => {
  assertHolds(
    ["_MSC_VER && _WIN32 && _M_X64", "!defined __GNUC__", "__cplusplus == 199711", "_MSVC_LANG == 201703", "_DEBUG"],
    { compiler: "msvc", language: "c++", standard: "c++17", switches: ["/MDd"] },
  );
  assertHolds(["_MSC_VER && __clang__", "!defined __GNUC__"], { compiler: "clang-cl" });
});

test("each compiler answers for its own features", () => {
  assertHolds(["__has_attribute(__cleanup__)", "!__has_attribute(guarded_by)", "!defined __has_feature"]);
  assertHolds([
    "__has_builtin(__builtin_expect)",
    "!__has_builtin(made_up)",
    "__has_cpp_attribute(nodiscard) > 201600",
  ]);
  assertHolds(["__has_attribute(guarded_by)", "__has_feature(thread_sanitizer)", "!__has_feature(address_sanitizer)"], {
    compiler: "clang",
    switches: ["-fsanitize=thread"],
  });
});

test("a system header brings the limits, though it is not read", () => {
  const conditions = ["UINT_MAX == 4294967295", "INT64_MIN < 0", "SIZE_MAX == UINT64_C(18446744073709551615)"];
  assertHolds([...conditions, "LONG_MAX > INT_MAX", "BYTE_ORDER == LITTLE_ENDIAN"], {}, "#include <limits.h>");
  assertHolds([...conditions, "LONG_MAX == INT_MAX"], { compiler: "msvc" }, "#include <limits.h>");
  assertHolds(["!defined INT_MAX"]);
  assertHolds(["PATH_MAX == 1"], {}, "#define PATH_MAX 1\n#include <limits.h>");
});
