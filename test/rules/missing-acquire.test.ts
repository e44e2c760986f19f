import { POSIX, STD, testVariants } from "../support/variants.js";

const ONLY = { rules: ["missing-acquire"] };

testVariants(
  "a.c",
  POSIX,
  {
    "through a wrapper in another file": {
      "a.c": "void take(struct box *b) { lock(&b->mu); } void touch(struct box *b) { lock(&b->mu); unlock(&b->mu); }",
      "b.c": `void take(struct box *b), touch(struct box *b);
      _Acquires_lock_(b->mu) void good(struct box *b) { take(b); }
      _Acquires_lock_(b->mu) void bad(struct box *b) { touch(b); } // expect: missing-acquire`,
    },
    "the wrong lock, or the wrong object's": `pthread_mutex_t other;
    _Acquires_lock_(b->mu) void bad(struct box *b) { lock(&other); } // expect: missing-acquire
    _Acquires_lock_(a->mu) void mixed(struct box *a, struct box *b) { lock(&b->mu); } // expect: missing-acquire`,
    "an unknown callee may take it, if it can reach it": `void foreign(struct box *b); int puts(const char *);
    _Acquires_lock_(b->mu) void good(struct box *b) { foreign(b); }
    _Acquires_lock_(b->mu) void bad(struct box *b) { puts("locked"); } // expect: missing-acquire`,
    "a lock made of atomics": "_Acquires_lock_(*l) void spin(int *l) { while (__sync_lock_test_and_set(l, 1)) {} }",
    "a try whose result is ignored":
      "_Acquires_lock_(b->mu) void bad(struct box *b) { pthread_mutex_trylock(&b->mu); } // expect: missing-acquire",
  },
  ONLY,
);

testVariants(
  "a.cpp",
  STD,
  {
    "a guard lets go again": `struct Box { std::mutex mu;
      void bad() ACQUIRE(mu) { Guard g(mu); } // expect: missing-acquire
      void good() ACQUIRE(mu) { Unique g(mu); g.release(); } };`,
  },
  ONLY,
);
