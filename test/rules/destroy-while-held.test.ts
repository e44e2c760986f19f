import { POSIX, STD, testVariants, WRAPPERS } from "../support/variants.js";

const ONLY = { rules: ["destroy-while-held", "lock-leak"] };

testVariants(
  "a.c",
  POSIX,
  {
    "on one path": `
    void bad(struct box *b) { lock(&b->mu); if (--b->n == 0) { destroy(&b->mu); free(b); return; } unlock(&b->mu); } // expect: destroy-while-held
    void good(struct box *b) { lock(&b->mu); int last = --b->n == 0; unlock(&b->mu); if (last) { destroy(&b->mu); free(b); } }`,
    "freed with no destroy": `
    void bad(struct box *b) { lock(&b->mu); free(b); } // expect: destroy-while-held // allow: lock-leak
    void good(struct box *b) { lock(&b->mu); free(b->next); unlock(&b->mu); }`,
    "through calls, across files": {
      "box.c": `void box_free(struct box *b) { if (!b) return; destroy(&b->mu); free(b); }
      void box_unlock_free(struct box *b) { unlock(&b->mu); box_free(b); }
      void box_put(struct box *b) { if (__sync_sub_and_fetch(&b->n, 1) == 0) box_free(b); }
      void box_drop(struct box *b) { if (--b->n > 0) return; box_free(b); }`,
      "use.c": `void box_free(struct box *b), box_unlock_free(struct box *b), box_put(struct box *b), box_drop(struct box *b);
      void bad(struct box *b) { lock(&b->mu); box_free(b); } // expect: destroy-while-held
      void good(struct box *b) { lock(&b->mu); box_unlock_free(b); }
      void counted(struct box *b) { lock(&b->mu); box_put(b); box_drop(b); unlock(&b->mu); }
      void child(struct box *b) { lock(&b->mu); box_free(b->next); unlock(&b->mu); }`,
    },
    "a teardown that does other work first": `void release_buffers(struct box *b), log_output(void);
    static void teardown(struct box *b) { release_buffers(0); log_output(); destroy(&b->mu); }
    void bad(struct box *b) { lock(&b->mu); teardown(b); } // expect: destroy-while-held // allow: lock-leak`,
    "after a try that succeeded": `
    void bad(struct box *b) { if (pthread_mutex_trylock(&b->mu) == 0) destroy(&b->mu); } // expect: destroy-while-held
    void good(struct box *b) { if (pthread_mutex_trylock(&b->mu) == 0) { unlock(&b->mu); destroy(&b->mu); } }`,
    "a read hold": `void bad(pthread_rwlock_t *l) { pthread_rwlock_rdlock(l); pthread_rwlock_destroy(l); } // expect: destroy-while-held`,
  },
  ONLY,
);

testVariants(
  "a.cpp",
  STD,
  {
    "delete under a guard": `struct Job { std::mutex mu; int refs;
      void bad() { Guard g(mu); if (--refs == 0) delete this; } // expect: destroy-while-held
      void good() { Unique g(mu); if (--refs == 0) { g.unlock(); delete this; } } };
    void bad(Job *j) { Guard g(j->mu); delete j; } // expect: destroy-while-held`,
    "a smart pointer that is reset": `struct Job { std::mutex mu; };
    void bad(std::unique_ptr<Job> j) { Guard g(j->mu); j.reset(); } // expect: destroy-while-held
    void good(std::unique_ptr<Job> j) { { Guard g(j->mu); } j.reset(); }
    void shared(std::shared_ptr<Job> j) { Guard g(j->mu); j.reset(); }`,
    "known miss: a guard that outlives a local lock": `
    void bad() { Unique g; { std::mutex m; g = Unique(m); } }
    void good() { std::mutex m; Unique g(m); }`,
  },
  ONLY,
);

testVariants(
  "a.cpp",
  WRAPPERS,
  {
    "a project's lock class": `struct Job { Mutex mu; int n; };
    void bad(Job *j) { Locker l(j->mu); j->n = 0; delete j; } // expect: destroy-while-held
    void good(Job *j) { { Locker l(j->mu); j->n = 0; } delete j; }`,
  },
  ONLY,
);

testVariants(
  "a.cpp",
  "#include <windows.h>",
  {
    "a destructor that deletes its critical section too early": `
    struct Bad { CRITICAL_SECTION cs; ~Bad() { EnterCriticalSection(&cs); DeleteCriticalSection(&cs); } }; // expect: destroy-while-held
    struct Good { CRITICAL_SECTION cs; ~Good() { EnterCriticalSection(&cs); LeaveCriticalSection(&cs); DeleteCriticalSection(&cs); } };`,
  },
  ONLY,
);

testVariants(
  "a.c",
  "int v;",
  {
    "the kernel's mutex": `#include <linux/mutex.h>
    struct dev { struct mutex mu; }; void bad(struct dev *d) { mutex_lock(&d->mu); kfree(d); mutex_unlock(&d->mu); } // expect: destroy-while-held`,
    GLib: `#include <glib.h>
    void bad(GMutex *m) { g_mutex_lock(m); g_mutex_clear(m); } // expect: destroy-while-held`,
    "a callee that logs a failure to destroy": `#include <pthread.h>
    static void fini(pthread_mutex_t *m) { if (pthread_mutex_destroy(m) != 0) v++; }
    void bad(pthread_mutex_t *m) { pthread_mutex_lock(m); fini(m); pthread_mutex_unlock(m); } // expect: destroy-while-held`,
    "a lock behind a pointer": `#include <pthread.h>
    struct q { pthread_mutex_t *mu; };
    void bad(struct q *q) { pthread_mutex_lock(q->mu); free(q->mu); } // expect: destroy-while-held // allow: lock-leak
    void good(struct q *q) { pthread_mutex_t *m = q->mu; pthread_mutex_lock(m); free(q); pthread_mutex_unlock(m); }`,
  },
  ONLY,
);
