import { testVariants } from "../support/variants.js";

const ONLY = { rules: ["interlocked-access"] };

testVariants(
  "a.c",
  "#include <windows.h>\n#include <stdlib.h>\nstruct obj { _Interlocked_ volatile LONG refs; };",
  {
    "reads and writes": `
    void good(struct obj *o) { if (InterlockedDecrement(&o->refs) == 0) free(o); }
    LONG read(struct obj *o) { return o->refs; } // expect: interlocked-access
    void write(struct obj *o) { o->refs = 0; } // expect: interlocked-access`,
    "an object that is not yet shared":
      "struct obj *make(void) { struct obj *o = malloc(sizeof *o); o->refs = 1; return o; }",
    "a wrapper around the interlocked call": `static void up(volatile LONG *p) { InterlockedIncrement(p); }
    void good(struct obj *o) { up(&o->refs); }`,
  },
  ONLY,
);
