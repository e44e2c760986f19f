import { POSIX, testVariants } from "../support/variants.js";

const ONLY = { rules: ["no-locks-allowed"] };

testVariants(
  "a.c",
  `${POSIX}\n_Requires_no_locks_held_ void notify(void);`,
  {
    "held on one path": `
    void bad(struct box *b) { lock(&b->mu); if (b->n) unlock(&b->mu); notify(); } // expect: no-locks-allowed
    void good(struct box *b) { lock(&b->mu); unlock(&b->mu); notify(); }`,
    "through a helper in another file": {
      "a.c": "void helper(void) { notify(); } void drops(struct box *b) { unlock(&b->mu); notify(); lock(&b->mu); }",
      "b.c": `void helper(void), drops(struct box *b);
      void good(struct box *b) { lock(&b->mu); drops(b); unlock(&b->mu); helper(); }
      void bad(struct box *b) { lock(&b->mu); helper(); unlock(&b->mu); } // expect: no-locks-allowed`,
    },
    "held by the caller's own contract":
      "_Requires_lock_held_(b->mu) void bad(struct box *b) { notify(); } // expect: no-locks-allowed",
  },
  ONLY,
);
