import { POSIX, testVariants } from "../support/variants.js";

const ONLY = { rules: ["undeclared-lock-effect"] };

testVariants(
  "a.c",
  POSIX,
  {
    wrappers: `
    void take(struct box *b) { lock(&b->mu); } // expect: undeclared-lock-effect
    void give(struct box *b) { unlock(&b->mu); } // expect: undeclared-lock-effect
    int attempt(struct box *b) { return pthread_mutex_trylock(&b->mu) == 0; } // expect: undeclared-lock-effect
    void balanced(struct box *b) { take(b); give(b); if (attempt(b)) give(b); }`,
    "declared in a header": {
      "box.h": "_Acquires_lock_(b->mu) void take(struct box *b); void give(struct box *b) __releases(&b->mu);",
      "a.c": `#include "box.h"
      void take(struct box *b) { lock(&b->mu); } void give(struct box *b) { unlock(&b->mu); }`,
    },
    "a leak is left to lock-leak": "void f(struct box *b) { lock(&b->mu); if (b->n) return; unlock(&b->mu); }",
  },
  ONLY,
);
