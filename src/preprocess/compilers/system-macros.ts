import type { Dialect } from "./dialect.js";
import { flags, largest, when, type Definitions } from "./predefined.js";
import type { Target } from "./target.js";

/** The macros of the system's headers, which are not read, that conditionals and declarations commonly need. */
export function systemMacros(dialect: Dialect, target: Target): Definitions {
  const isCxx = dialect.language === "c++";
  const isWindows = target.system === "windows";
  return {
    ...integerLimits(target),
    ...when(isWindows, { MAX_PATH: 260, WINVER: "0x0A00", _WIN32_WINNT: "0x0A00", ...WINDOWS_VERSIONS }),
    ...when(!isWindows && target.system !== "none", {
      ...posixMacros(target),
      __BEGIN_DECLS: isCxx ? 'extern "C" {' : "",
      __END_DECLS: isCxx ? "}" : "",
    }),
    ...when(target.system === "linux", {
      __GLIBC__: 2,
      __GLIBC_MINOR__: 36,
      __WORDSIZE: 8 * target.pointerBytes,
      __THROW: "",
      "__GLIBC_PREREQ(major, minor)": "((__GLIBC__ << 16) + __GLIBC_MINOR__ >= ((major) << 16) + (minor))",
      "__GNUC_PREREQ(major, minor)": "((__GNUC__ << 16) + __GNUC_MINOR__ >= ((major) << 16) + (minor))",
    }),
    ...when(isCxx && dialect.version >= 201402, {
      __cpp_lib_make_unique: 201304,
      __cpp_lib_shared_timed_mutex: 201402,
    }),
    ...when(isCxx && dialect.version >= 201703, { __cpp_lib_scoped_lock: 201703, __cpp_lib_shared_mutex: 201505 }),
    ...when(isCxx && dialect.version >= 202002, {
      __cpp_lib_jthread: 201911,
      __cpp_lib_semaphore: 201907,
      __cpp_lib_latch: 201907,
      __cpp_lib_barrier: 201907,
      __cpp_lib_atomic_wait: 201907,
      __cpp_lib_coroutine: 201902,
    }),
  };
}

const WINDOWS_VERSIONS: Definitions = {
  _WIN32_WINNT_WINXP: "0x0501",
  _WIN32_WINNT_VISTA: "0x0600",
  _WIN32_WINNT_WIN7: "0x0601",
  _WIN32_WINNT_WIN8: "0x0602",
  _WIN32_WINNT_WINBLUE: "0x0603",
  _WIN32_WINNT_WIN10: "0x0A00",
};

function integerLimits(target: Target): Definitions {
  const { longBytes, pointerBytes } = target;
  const sizes = {
    SHRT: 2,
    INT: 4,
    LONG: longBytes,
    LLONG: 8,
    INT8: 1,
    INT16: 2,
    INT32: 4,
    INT64: 8,
    INTMAX: 8,
    INTPTR: pointerBytes,
  };
  const limits: Definitions = {
    CHAR_BIT: 8,
    SCHAR_MIN: "(-128)",
    SCHAR_MAX: 127,
    UCHAR_MAX: 255,
    CHAR_MIN: "(-128)",
    CHAR_MAX: 127,
    SIZE_MAX: largest(pointerBytes, true, target),
    PTRDIFF_MAX: largest(pointerBytes, false, target),
  };
  for (const [type, bytes] of Object.entries(sizes)) {
    limits[`${type}_MAX`] = largest(bytes, false, target);
    limits[`${type}_MIN`] = `(-${type}_MAX - 1)`;
    limits[`U${type}_MAX`] = largest(bytes, true, target);
    if (!/^INT(?:\d+|MAX)$/.test(type)) continue;
    limits[`${type}_C(value)`] = bytes === 8 ? "value##LL" : "value";
    limits[`U${type}_C(value)`] = bytes === 8 ? "value##ULL" : bytes === 4 ? "value##U" : "value";
  }
  return limits;
}

function posixMacros(target: Target): Definitions {
  const options = "VERSION THREADS TIMERS TIMEOUTS SEMAPHORES READER_WRITER_LOCKS SPIN_LOCKS BARRIERS MONOTONIC_CLOCK";
  const byteOrder = (prefix: string): Definitions => ({
    [`${prefix}LITTLE_ENDIAN`]: 1234,
    [`${prefix}BIG_ENDIAN`]: 4321,
    [`${prefix}BYTE_ORDER`]: target.bigEndian ? 4321 : 1234,
  });
  return {
    ...Object.fromEntries(options.split(" ").map((option) => [`_POSIX_${option}`, "200809L"])),
    ...byteOrder(""),
    ...byteOrder(target.system === "linux" ? "__" : "_"),
    ...flags("CLOCK_MONOTONIC"),
    CLOCK_REALTIME: 0,
    PATH_MAX: 4096,
    IOV_MAX: 1024,
    SSIZE_MAX: largest(target.pointerBytes, false, target),
  };
}
