import { testVariants } from "../support/variants.js";

const ONLY = { rules: ["read-only-write"] };

testVariants(
  "a.c",
  "#include <note.h>\n#include <stdlib.h>\nstruct conf { int port; char name[8]; }; NOTE(READ_ONLY_DATA(conf))",
  {
    "fields and elements": `int good(struct conf *c) { return c->port + c->name[0]; }
    void field(struct conf *c) { c->port++; } // expect: read-only-write
    void element(struct conf *c) { c->name[0] = 0; } // expect: read-only-write`,
    "a helper that may fill a new object, and not a shared one": {
      "a.c": "void fill(struct conf *c) { c->port = 80; }",
      "b.c": `void fill(struct conf *c); extern struct conf *live;
      struct conf *good(void) { struct conf *c = malloc(sizeof *c); fill(c); return c; }
      void bad(void) { fill(live); } // expect: read-only-write`,
    },
  },
  ONLY,
);
