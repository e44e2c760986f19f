import { POSIX, STD, testVariants, WRAPPERS } from "../support/variants.js";

const ONLY = { rules: ["wait-without-lock"] };

testVariants(
  "a.c",
  POSIX,
  {
    "never taken, or released before": `
    void never(struct box *b) { while (!b->n) pthread_cond_wait(&b->cv, &b->mu); } // expect: wait-without-lock
    void early(struct box *b) { lock(&b->mu); unlock(&b->mu); while (!b->n) pthread_cond_wait(&b->cv, &b->mu); } // expect: wait-without-lock
    void good(struct box *b) { lock(&b->mu); while (!b->n) pthread_cond_wait(&b->cv, &b->mu); unlock(&b->mu); }`,
    "the wrong lock": `struct two { pthread_mutex_t in, out; pthread_cond_t cv; int n; };
    void bad(struct two *t) { lock(&t->in); while (!t->n) pthread_cond_wait(&t->cv, &t->out); unlock(&t->in); } // expect: wait-without-lock`,
    "released in the loop": `void work(void);
    void bad(struct box *b) { lock(&b->mu); for (;;) { while (!b->n) pthread_cond_wait(&b->cv, &b->mu); // expect: wait-without-lock
      b->n--; unlock(&b->mu); work(); } }`,
    "a helper, across files": {
      "box.c": "void box_wait(struct box *b) { while (!b->n) pthread_cond_wait(&b->cv, &b->mu); }",
      "use.c": `void box_wait(struct box *b);
      void good(struct box *b) { lock(&b->mu); box_wait(b); unlock(&b->mu); }
      void bad(struct box *b) { box_wait(b); } // expect: wait-without-lock`,
    },
    "a wrapper that takes any lock": `static void await(pthread_cond_t *c, pthread_mutex_t *m) { pthread_cond_wait(c, m); }
    void bad(struct box *b) { while (!b->n) await(&b->cv, &b->mu); } // expect: wait-without-lock`,
    "a thread's function": `static struct box all;
    static void *run(void *arg) { while (!all.n) pthread_cond_wait(&all.cv, &all.mu); return arg; } // expect: wait-without-lock
    void start(pthread_t *t) { pthread_create(t, 0, run, 0); }`,
    "callers that are out of sight": `void on_idle(void (*)(struct box *));
    static void idle(struct box *b) { pthread_cond_wait(&b->cv, &b->mu); }
    void setup(void) { on_idle(idle); }
    void box_wait_locked(struct box *b) { pthread_cond_wait(&b->cv, &b->mu); }`,
  },
  ONLY,
);

testVariants(
  "a.cpp",
  `${STD}\nstd::mutex mu; std::condition_variable cv; std::condition_variable_any any; bool ready;`,
  {
    "a guard that does not own its lock": `
    void deferred() { Unique g(mu, std::defer_lock); cv.wait(g, [] { return ready; }); } // expect: wait-without-lock
    void unlocked() { Unique g(mu); g.unlock(); cv.wait(g, [] { return ready; }); } // expect: wait-without-lock
    void empty() { Unique g; cv.wait(g, [] { return ready; }); } // expect: wait-without-lock
    void moved() { Unique g(mu); Unique h(std::move(g)); cv.wait(g, [] { return ready; }); } // expect: wait-without-lock
    void good() { Unique g(mu, std::defer_lock); g.lock(); cv.wait(g, [] { return ready; }); }`,
    "a guard that is handed in": `static void await(Unique &g) { while (!ready) cv.wait(g); }
    void good() { Unique g(mu); await(g); }
    void bad() { Unique g(mu, std::defer_lock); await(g); } // expect: wait-without-lock`,
    "a guard that adopts its caller's lock": `struct Base { virtual void wait(std::shared_ptr<Base> m) = 0; };
    struct Impl : Base { std::mutex own;
      void wait(std::shared_ptr<Base> m) override { auto *impl = reinterpret_cast<Impl *>(m.get()); Unique g(impl->own, std::adopt_lock); cv.wait(g); g.release(); } };`,
    "condition_variable_any on a bare mutex": `
    void bad() { while (!ready) any.wait(mu); } // expect: wait-without-lock
    void good() { Guard g(mu); while (!ready) any.wait(mu); }`,
  },
  ONLY,
);

testVariants(
  "a.cpp",
  WRAPPERS,
  {
    "a project's condition class that keeps its lock": `
    class Cond { public: explicit Cond(Mutex *m) : mu(m) {} void Wait() { pthread_cond_wait(&raw, &mu->raw); } private: Mutex *mu; pthread_cond_t raw; };
    class Queue { Mutex mu; Cond cv; int n; public: Queue() : cv(&mu) {}
      void good() { Locker l(mu); while (!n) cv.Wait(); }
      void bad() { while (!n) cv.Wait(); } }; // expect: wait-without-lock`,
    "a project's condition class that is given its lock": `
    struct Cond { void Wait(Mutex &m) { pthread_cond_wait(&raw, &m.raw); } pthread_cond_t raw; };
    class Queue { Mutex mu; Cond cv; int n; public:
      void good() { Locker l(mu); while (!n) cv.Wait(mu); }
      void bad() { { Locker l(mu); } while (!n) cv.Wait(mu); } }; // expect: wait-without-lock`,
  },
  ONLY,
);

testVariants(
  "a.cpp",
  "bool ready;",
  {
    Win32: `#include <windows.h>
    CRITICAL_SECTION cs; SRWLOCK rw; CONDITION_VARIABLE cv;
    void bad() { while (!ready) SleepConditionVariableCS(&cv, &cs, INFINITE); } // expect: wait-without-lock
    void good() { AcquireSRWLockExclusive(&rw); while (!ready) SleepConditionVariableSRW(&cv, &rw, INFINITE, 0); ReleaseSRWLockExclusive(&rw); }`,
    Qt: `#include <QWaitCondition>
    QMutex mu; QWaitCondition cv;
    void bad() { while (!ready) cv.wait(&mu); } // expect: wait-without-lock
    void good() { QMutexLocker l(&mu); while (!ready) cv.wait(l.mutex()); }`,
    wxWidgets: `#include <wx/thread.h>
    struct Box { wxMutex mu; wxCondition cv; Box() : cv(mu) {}
      void good() { wxMutexLocker l(mu); while (!ready) cv.Wait(); }
      void bad() { while (!ready) cv.Wait(); } }; // expect: wait-without-lock`,
  },
  ONLY,
);

testVariants(
  "a.c",
  "int ready;",
  {
    C11: `#include <threads.h>
    mtx_t m; cnd_t c; void bad(void) { while (!ready) cnd_wait(&c, &m); } // expect: wait-without-lock`,
    GLib: `#include <glib.h>
    GMutex m; GCond c; void bad(void) { while (!ready) g_cond_wait(&c, &m); } // expect: wait-without-lock`,
    Solaris: `#include <sys/ksynch.h>
    kmutex_t m; kcondvar_t c; void bad(void) { while (!ready) cv_wait(&c, &m); } // expect: wait-without-lock
    void good(void) { ASSERT(MUTEX_HELD(&m)); while (!ready) cv_wait(&c, &m); }`,
  },
  ONLY,
);

testVariants(
  "a.c",
  POSIX,
  {
    "a thread that is handed its object": `static void *run(void *arg) { struct box *b = arg; while (!b->n) pthread_cond_wait(&b->cv, &b->mu); return 0; } // expect: wait-without-lock
    void start(struct box *b, pthread_t *t) { lock(&b->mu); pthread_create(t, 0, run, b); unlock(&b->mu); }`,
    "a member that points at its lock": `struct q { pthread_mutex_t *mu; pthread_cond_t *cv; int n; };
    void good(struct q *q) { lock(q->mu); while (!q->n) pthread_cond_wait(q->cv, q->mu); unlock(q->mu); }
    void bad(struct q *q) { while (!q->n) pthread_cond_wait(q->cv, q->mu); } // expect: wait-without-lock`,
    "another object's lock": `
    void bad(struct box *a, struct box *b) { lock(&a->mu); while (!b->n) pthread_cond_wait(&b->cv, &b->mu); unlock(&a->mu); } // expect: wait-without-lock`,
  },
  ONLY,
);
