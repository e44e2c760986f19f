import { POSIX, testVariants } from "../support/variants.js";

const ONLY = { rules: ["uninitialized-lock"] };

testVariants(
  "a.c",
  POSIX,
  {
    "a local": `int v;
    void bad(void) { pthread_mutex_t m; lock(&m); v++; unlock(&m); } // expect: uninitialized-lock
    void good(void) { pthread_mutex_t m; init(&m); lock(&m); unlock(&m); }
    void stated(void) { pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER; lock(&m); unlock(&m); }`,
    "allocated memory, used before it is set up": `
    struct box *bad(void) { struct box *b = malloc(sizeof *b);
      lock(&b->mu); unlock(&b->mu); // expect: uninitialized-lock
      init(&b->mu); return b; }
    struct box *good(void) { struct box *b = malloc(sizeof *b); init(&b->mu); lock(&b->mu); unlock(&b->mu); return b; }
    struct box *assigned(void) { struct box *b = malloc(sizeof *b); b->mu = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER; lock(&b->mu); unlock(&b->mu); return b; }`,
    "through calls, across files": {
      "box.c": `void box_init(struct box *b) { init(&b->mu); }
      void box_clear(struct box *b) { b->n = 0; }
      void box_add(struct box *b) { lock(&b->mu); b->n++; unlock(&b->mu); }`,
      "use.c": `void box_init(struct box *b), box_add(struct box *b), box_clear(struct box *b), foreign(struct box *b);
      void good(void) { struct box b; box_init(&b); box_add(&b); }
      void unknown(void) { struct box b; foreign(&b); box_add(&b); }
      void late(void) { struct box b; box_add(&b); box_init(&b); } // expect: uninitialized-lock
      void cleared(void) { struct box b; box_clear(&b); box_add(&b); } // expect: uninitialized-lock`,
    },
    "a constructor function that forgets one of two locks": `
    struct two { pthread_mutex_t in, out; };
    struct two *make(void) { struct two *t = malloc(sizeof *t); if (!t) return NULL; init(&t->in); return t; }
    void get(struct two *t) { lock(&t->in); unlock(&t->in); }
    void put(struct two *t) { lock(&t->out); unlock(&t->out); } // expect: uninitialized-lock`,
    "one of two constructor functions forgets": `
    struct box *good(void) { struct box *b = malloc(sizeof *b); init(&b->mu); return b; }
    static struct box *raw(void) { struct box *b = malloc(sizeof *b); if (!b) return NULL; b->n = 0; return b; }
    void add(struct box *b) { lock(&b->mu); b->n++; unlock(&b->mu); }
    void fine(void) { struct box *b = good(); add(b); struct box *c = raw(); init(&c->mu); add(c); }
    void bad(void) { struct box *b = raw(); add(b); } // expect: uninitialized-lock`,
    "set up on one branch only": `
    void bad(int shared) { struct box *b = malloc(sizeof *b); if (shared) init(&b->mu);
      lock(&b->mu); unlock(&b->mu); } // expect: uninitialized-lock
    void good(int shared) { struct box *b = malloc(sizeof *b); if (shared) init(&b->mu); if (shared) { lock(&b->mu); unlock(&b->mu); } }
    void either(int x) { struct box b; if (x) init(&b.mu); else pthread_mutex_init(&b.mu, 0); lock(&b.mu); unlock(&b.mu); }`,
    "arrays that a loop sets up": `
    void good(int n) { struct box all[4]; for (int i = 0; i < n; i++) init(&all[i].mu); lock(&all[0].mu); unlock(&all[0].mu); }`,
    "globals that something sets up": `
    static pthread_mutex_t a = PTHREAD_MUTEX_INITIALIZER, b, c[4]; extern pthread_mutex_t d; static pthread_once_t once;
    static void make(pthread_mutex_t *m) { init(m); }
    static void setup(void) { make(&b); for (pthread_mutex_t *p = c; p < c + 4; p++) init(p); }
    void f(void) { pthread_once(&once, setup); lock(&a); unlock(&a); lock(&b); unlock(&b); lock(&c[1]); unlock(&c[1]); lock(&d); unlock(&d); }`,
    "a lock behind a pointer": `
    void bad(void) { pthread_mutex_t *m = malloc(sizeof *m); lock(m); unlock(m); } // expect: uninitialized-lock
    void good(void) { pthread_mutex_t *m = malloc(sizeof *m); init(m); lock(m); unlock(m); }`,
  },
  ONLY,
);

testVariants(
  "a.cpp",
  "#include <windows.h>",
  {
    "a critical section needs a call, and a zeroed SRW lock does not": `
    static CRITICAL_SECTION bad, good; static SRWLOCK slim;
    void setup() { InitializeCriticalSectionAndSpinCount(&good, 100); }
    void f() { EnterCriticalSection(&good); LeaveCriticalSection(&good); AcquireSRWLockShared(&slim); ReleaseSRWLockShared(&slim);
      EnterCriticalSection(&bad); LeaveCriticalSection(&bad); } // expect: uninitialized-lock`,
    "a member that no constructor sets up, behind a guard class": `
    struct Hold { Hold(CRITICAL_SECTION &c) : c(c) { EnterCriticalSection(&c); } ~Hold() { LeaveCriticalSection(&c); } CRITICAL_SECTION &c; };
    class Good { CRITICAL_SECTION cs; int n; public: Good() { InitializeCriticalSection(&cs); } void add() { Hold h(cs); n++; } };
    class Bad { CRITICAL_SECTION cs; int n; public: Bad() : n(0) {} void add() { Hold h(cs); n++; } }; // expect: uninitialized-lock`,
    "a constructor that locks too early": `
    class Box { CRITICAL_SECTION cs; int n; void reset() { EnterCriticalSection(&cs); n = 0; LeaveCriticalSection(&cs); } public:
      Box(int) { InitializeCriticalSection(&cs); reset(); }
      Box(char) : Box(1) { reset(); }
      Box() { reset(); InitializeCriticalSection(&cs); } }; // expect: uninitialized-lock`,
    "main locks before it sets up": `static CRITICAL_SECTION a, b;
    static void say() { EnterCriticalSection(&a); LeaveCriticalSection(&a); }
    static void setup() { InitializeCriticalSection(&b); }
    int main() { setup(); EnterCriticalSection(&b); LeaveCriticalSection(&b);
      say(); // expect: uninitialized-lock
      InitializeCriticalSection(&a); say(); }`,
  },
  ONLY,
);

testVariants(
  "a.c",
  "#include <linux/mutex.h>\n#include <linux/slab.h>",
  {
    "zeroed memory makes a spin lock, and no mutex": `struct dev { struct mutex mu; spinlock_t spin; };
    void probe(void) { struct dev *d = kzalloc(sizeof(*d), GFP_KERNEL); if (!d) return;
      spin_lock(&d->spin); spin_unlock(&d->spin);
      mutex_lock(&d->mu); mutex_unlock(&d->mu); } // expect: uninitialized-lock`,
  },
  ONLY,
);

testVariants(
  "a.c",
  POSIX,
  {
    "a project's lock type": `typedef struct { pthread_mutex_t raw; } lock_t;
    void lock_init(lock_t *l) { init(&l->raw); } void take(lock_t *l) { lock(&l->raw); } void give(lock_t *l) { unlock(&l->raw); }
    static lock_t good, bad, stated = { PTHREAD_MUTEX_INITIALIZER };
    void setup(void) { lock_init(&good); }
    void f(void) { take(&good); give(&good); take(&stated); give(&stated);
      take(&bad); give(&bad); } // expect: uninitialized-lock
    void local(void) { lock_t l; take(&l); give(&l); } // expect: uninitialized-lock`,
    "a member that points at its lock": `struct q { pthread_mutex_t *good, *bad, *lent; };
    struct q *make(pthread_mutex_t *m) { struct q *q = malloc(sizeof *q); q->good = malloc(sizeof *m); init(q->good); q->bad = malloc(sizeof *m); q->lent = m; return q; }
    void f(struct q *q) { lock(q->good); unlock(q->good); lock(q->lent); unlock(q->lent);
      lock(q->bad); unlock(q->bad); } // expect: uninitialized-lock`,
    "a local that a thread locks": `static void *run(void *arg) { struct box *b = arg; lock(&b->mu); unlock(&b->mu); return 0; } // expect: uninitialized-lock
    int main(void) { struct box b; pthread_t t; pthread_create(&t, 0, run, &b); pthread_join(t, 0); }`,
    "an error path that cleans up too much": `int step(void);
    static void finish(struct box *b) { lock(&b->mu); b->n = 0; unlock(&b->mu); free(b); }
    struct box *make(void) { struct box *b = malloc(sizeof *b); if (!b) return 0; if (step() < 0) goto fail; init(&b->mu); return b;
      fail: finish(b); return 0; } // expect: uninitialized-lock`,
    "set up on first use": `static pthread_mutex_t m; static int ready;
    static void say(void) { if (!ready) { init(&m); ready = 1; } lock(&m); unlock(&m); }
    int main(void) { say(); }`,
    "initializers of aggregates and arrays": `static struct box one = { .mu = PTHREAD_MUTEX_INITIALIZER };
    static pthread_mutex_t many[2] = { PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER };
    int main(void) { struct box b = { PTHREAD_MUTEX_INITIALIZER }; lock(&b.mu); unlock(&b.mu); lock(&one.mu); unlock(&one.mu); lock(&many[1]); unlock(&many[1]); }`,
  },
  ONLY,
);

testVariants(
  "a.cpp",
  "#include <windows.h>",
  {
    "a class whose constructor is in another file": {
      "box.h":
        "class Box { CRITICAL_SECTION cs; int n; public: Box(); void add(); }; struct Part { CRITICAL_SECTION cs; void add(); };",
      "a.cpp": `#include "box.h"
      Box::Box() { InitializeCriticalSection(&cs); }
      void Box::add() { EnterCriticalSection(&cs); n++; LeaveCriticalSection(&cs); }
      void Part::add() { EnterCriticalSection(&cs); LeaveCriticalSection(&cs); }`,
      "b.cpp": `#include "box.h"
      void good() { Box b; b.add(); Box *c = new Box; c->add(); Part p; InitializeCriticalSection(&p.cs); p.add(); }
      void bad() { Part *p = new Part; p->add(); } // expect: uninitialized-lock`,
    },
    "a member's own constructor sets it up": `struct Cs { CRITICAL_SECTION raw; Cs() { InitializeCriticalSection(&raw); } };
    struct Box { Cs cs; void add() { EnterCriticalSection(&cs.raw); LeaveCriticalSection(&cs.raw); } };
    struct Derived : Cs { void add() { EnterCriticalSection(&raw); LeaveCriticalSection(&raw); } };
    Box all;
    int main() { Box b; b.add(); Box *c = new Box; c->add(); all.add(); Derived d; d.add(); Box two[2]; two[0].add(); auto *e = new Derived(); e->add(); }`,
  },
  ONLY,
);

testVariants(
  "a.c",
  "int v;",
  {
    C11: `#include <threads.h>
    static mtx_t m; void f(void) { mtx_lock(&m); v++; mtx_unlock(&m); } // expect: uninitialized-lock`,
    libuv: `#include <uv.h>
    static uv_mutex_t m; void f(void) { uv_mutex_lock(&m); v++; uv_mutex_unlock(&m); } // expect: uninitialized-lock`,
    "known miss: a local that only a parallel region takes": `#include <omp.h>
    void f(void) { omp_lock_t l;
      #pragma omp parallel
      { omp_set_lock(&l); v++; omp_unset_lock(&l); }
    }`,
    "GLib, where a static lock needs nothing": `#include <glib.h>
    static GMutex m; void good(void) { g_mutex_lock(&m); v++; g_mutex_unlock(&m); }
    void bad(void) { GMutex own; g_mutex_lock(&own); g_mutex_unlock(&own); } // expect: uninitialized-lock`,
  },
  ONLY,
);
