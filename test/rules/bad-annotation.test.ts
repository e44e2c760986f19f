import { POSIX, testVariants } from "../support/variants.js";

const ONLY = { rules: ["bad-annotation"] };

testVariants(
  "a.c",
  `${POSIX}\n#include <note.h>\nextern pthread_mutex_t a, b; extern int v;`,
  {
    "a cyclic order": `NOTE(LOCK_ORDER(a b)) // expect-one: bad-annotation
    NOTE(LOCK_ORDER(b a)) // expect-one: bad-annotation`,
    "a requirement that tests the result": `
    _When_(return != 0, _Requires_lock_held_(a)) int bad(void); // expect: bad-annotation
    _When_(return != 0, _Acquires_lock_(a)) int good(void);`,
    "a note as a body without braces": `void f(void) {
      if (v) NOTE(NOT_REACHED) // expect: bad-annotation
      v++;
      if (v) { NOTE(NOT_REACHED) }
    }`,
    "a note for another tool, and a stale sparse argument": "NOTE(ARGSUSED(v)) void f(void) __acquires(gone);",
  },
  ONLY,
);
