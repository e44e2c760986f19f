// Each LockLint note and assertion, with a defect and a correct twin.
import { testVariants } from "../support/variants.js";

const HEAD = `#include <synch.h>
  #include <note.h>
  #include <assert.h>
  struct s { mutex_t lock; rwlock_t rw; int a, b; struct { int c, d; } in; struct s *next; };
  extern mutex_t m, n; extern rwlock_t rw; extern int v, w;`;

testVariants("a.c", HEAD, {
  "MUTEX_PROTECTS_DATA, with braces": `
    NOTE(MUTEX_PROTECTS_DATA(s::lock, s::{a in.{c}})) NOTE(MUTEX_PROTECTS_DATA(m, v w))
    void good(struct s *p) { mutex_lock(&p->lock); p->a = p->in.c; mutex_unlock(&p->lock); p->b = p->in.d; }
    void bad(struct s *p) {
      p->a = 1; // expect: guarded-access
      p->in.c = 1; // expect: guarded-access
      mutex_lock(&n); w = 1; mutex_unlock(&n); // expect: guarded-access
    }`,
  "a struct stands for its members, across files": {
    "s.h": "_NOTE(MUTEX_PROTECTS_DATA(s::lock, s)) void bump(struct s *p); void other(struct s *p);",
    "a.c": `#include "s.h"
      void bump(struct s *p) { p->in.d++; }`,
    "b.c": `#include "s.h"
      void good(struct s *p) { mutex_lock(&p->lock); bump(p); mutex_unlock(&p->lock); }
      void bad(struct s *p) { bump(p); } // expect: guarded-access`,
  },
  "a global's member, a typedef, and a global lock on a field": `
    typedef struct { mutex_t lock; int x; } box_t; struct s one, two;
    NOTE(MUTEX_PROTECTS_DATA(box_t::lock, box_t::x)) NOTE(MUTEX_PROTECTS_DATA(one.lock, one.a)) NOTE(MUTEX_PROTECTS_DATA(m, s::next))
    void good(box_t *b) { mutex_lock(&b->lock); b->x++; mutex_unlock(&b->lock); two.a++; mutex_lock(&m); two.next = 0; mutex_unlock(&m); }
    void bad(box_t *b) {
      b->x++; // expect: guarded-access
      one.a++; // expect: guarded-access
      two.next = 0; // expect: guarded-access
    }`,
  "a lock of another type stands for any instance": `
    struct item { int x; }; NOTE(MUTEX_PROTECTS_DATA(s::lock, item::x))
    void good(struct s *p, struct item *i) { mutex_lock(&p->lock); i->x++; mutex_unlock(&p->lock); }
    void bad(struct item *i) { mutex_lock(&m); i->x++; mutex_unlock(&m); } // expect: guarded-access`,
  RWLOCK_PROTECTS_DATA: `NOTE(RWLOCK_PROTECTS_DATA(rw, v))
    int good(void) { rw_wrlock(&rw); v++; rw_unlock(&rw); rw_rdlock(&rw); int x = v; rw_unlock(&rw); return x; }
    void bad(void) { rw_rdlock(&rw); v++; rw_unlock(&rw); } // expect: guarded-access`,
  "SCHEME_PROTECTS_DATA, as the last note, wins": `
    NOTE(MUTEX_PROTECTS_DATA(s::lock, s)) NOTE(SCHEME_PROTECTS_DATA("one writer", s::a))
    void good(struct s *p) { p->a++; }
    void bad(struct s *p) { p->b++; } // expect: guarded-access`,
  "READ_ONLY_DATA and DATA_READABLE_WITHOUT_LOCK": `
    NOTE(READ_ONLY_DATA(v)) NOTE(MUTEX_PROTECTS_DATA(m, w)) NOTE(DATA_READABLE_WITHOUT_LOCK(w))
    int good(void) { return v + w; }
    void bad(void) {
      v = 1; // expect: read-only-write
      w = 1; // expect: guarded-access
    }`,
  RWLOCK_COVERS_LOCKS: `NOTE(RWLOCK_COVERS_LOCKS(rw, m)) NOTE(MUTEX_PROTECTS_DATA(m, v))
    void writer(void) { rw_wrlock(&rw); v++; rw_unlock(&rw); }
    void reader(void) { rw_rdlock(&rw); mutex_lock(&m); v++; mutex_unlock(&m); rw_unlock(&rw); }
    void uncovered(void) { mutex_lock(&m); v++; mutex_unlock(&m); } // expect: lock-required
    void weak(void) { rw_rdlock(&rw); v++; rw_unlock(&rw); } // expect: guarded-access`,
  "LOCK_ORDER combines transitively": `NOTE(LOCK_ORDER(m n)) NOTE(LOCK_ORDER(n s::lock))
    void good(struct s *p) { mutex_lock(&m); mutex_lock(&p->lock); mutex_unlock(&p->lock); mutex_unlock(&m); }
    void bad(struct s *p) { mutex_lock(&p->lock); mutex_lock(&m); mutex_unlock(&m); mutex_unlock(&p->lock); } // expect: lock-order-violation`,
  "acquired and released as a side effect": `
    void take(struct s *p) { NOTE(MUTEX_ACQUIRED_AS_SIDE_EFFECT(p->lock)) mutex_lock(&p->lock); }
    void give(struct s *p) { mutex_unlock(&p->lock); NOTE(LOCK_RELEASED_AS_SIDE_EFFECT(p->lock)) }
    void rd(void) { NOTE(READ_LOCK_ACQUIRED_AS_SIDE_EFFECT(rw)) rw_rdlock(&rw); }
    void wr(void) { NOTE(WRITE_LOCK_ACQUIRED_AS_SIDE_EFFECT(rw)) rw_wrlock(&rw); }
    void lazy(void) { NOTE(MUTEX_ACQUIRED_AS_SIDE_EFFECT(m)) if (v) mutex_lock(&m); } // expect: missing-acquire
    void weak(void) { NOTE(WRITE_LOCK_ACQUIRED_AS_SIDE_EFFECT(rw)) rw_rdlock(&rw); } // expect: missing-acquire
    void keeps(void) { NOTE(LOCK_RELEASED_AS_SIDE_EFFECT(m)) if (v) mutex_unlock(&m); } // expect: lock-leak`,
  "upgraded and downgraded as a side effect": `NOTE(RWLOCK_PROTECTS_DATA(rw, v))
    void up(void) { NOTE(LOCK_UPGRADED_AS_SIDE_EFFECT(rw)) rw_unlock(&rw); rw_wrlock(&rw); }
    void down(void) { NOTE(LOCK_DOWNGRADED_AS_SIDE_EFFECT(rw)) rw_downgrade(&rw); }
    void good(void) { rw_rdlock(&rw); up(); v++; rw_unlock(&rw); }
    void bad(void) { rw_wrlock(&rw); down(); v++; rw_unlock(&rw); } // expect: guarded-access
    void stays(void) { NOTE(LOCK_UPGRADED_AS_SIDE_EFFECT(rw)) rw_unlock(&rw); rw_rdlock(&rw); } // expect: missing-acquire`,
  rw_tryupgrade: `NOTE(RWLOCK_PROTECTS_DATA(rw, v))
    void good(void) { rw_enter(&rw, RW_READER); if (rw_tryupgrade(&rw)) v++; rw_exit(&rw); }
    void bad(void) { rw_enter(&rw, RW_READER); rw_tryupgrade(&rw); v++; rw_exit(&rw); } // expect: guarded-access`,
  "competing threads, now and as a side effect": `NOTE(MUTEX_PROTECTS_DATA(m, v))
    static void start(void) { NOTE(COMPETING_THREADS_AS_SIDE_EFFECT) }
    static void stop(void) { NOTE(NO_COMPETING_THREADS_AS_SIDE_EFFECT) }
    static void fill(void) { v = 0; }
    void now(void) { NOTE(NO_COMPETING_THREADS_NOW) fill(); NOTE(COMPETING_THREADS_NOW)
      v = 1; } // expect: guarded-access
    int main(void) { v = 0; start();
      v = 1; // expect: guarded-access
      stop(); return v; }`,
  "invisible and visible": `NOTE(MUTEX_PROTECTS_DATA(s::lock, s::a)) NOTE(READ_ONLY_DATA(s::b))
    void f(struct s *p, struct s *q) {
      NOTE(NOW_INVISIBLE_TO_OTHER_THREADS(*p))
      p->a = p->b = 0;
      q->a = 0; // expect: guarded-access
      NOTE(NOW_VISIBLE_TO_OTHER_THREADS(*p))
      p->b = 1; // expect: read-only-write
    }`,
  ASSUMING_PROTECTED: `NOTE(MUTEX_PROTECTS_DATA(s::lock, s::a))
    void bump(struct s *p) { NOTE(ASSUMING_PROTECTED(p->a)) p->a++; }
    void good(struct s *p) { mutex_lock(&p->lock); bump(p); mutex_unlock(&p->lock); }
    void bad(struct s *p) { bump(p); } // expect: lock-required`,
  NOT_REACHED: `void die(void);
    void good(void) { mutex_lock(&m); if (v) { die(); NOTE(NOT_REACHED) return; } mutex_unlock(&m); }
    void bad(void) { mutex_lock(&m); if (v) { die(); return; } mutex_unlock(&m); } // expect: lock-leak`,
  "assertions that a lock is held": `NOTE(MUTEX_PROTECTS_DATA(m, v))
    static void a(void) { assert(MUTEX_HELD(&m)); v++; }
    static void b(void) { ASSERT(RW_WRITE_HELD(&rw) && mutex_owned(&m)); }
    static void c(void) { ASSERT(RW_READ_HELD(&rw)); }
    static void d(void) { ASSERT(RW_LOCK_HELD(&rw)); }
    void good(void) { rw_wrlock(&rw); mutex_lock(&m); a(); b(); d(); mutex_unlock(&m); rw_unlock(&rw); rw_rdlock(&rw); c(); rw_unlock(&rw); }
    void bad(void) {
      a(); // expect: lock-required
      rw_rdlock(&rw); mutex_lock(&m); b(); mutex_unlock(&m); rw_unlock(&rw); // expect: lock-required
      c(); // expect: lock-required
      d(); // expect: lock-required
    }`,
  "assertions that a lock is not held": `
    static void a(void) { assert(!MUTEX_HELD(&m)); }
    static void b(void) { assert(MUTEX_HELD(&m) == 0); }
    static void c(void) { ASSERT(MUTEX_NOT_HELD(&m)); }
    static void d(void) { assert(NO_LOCKS_HELD); }
    void good(void) { d(); mutex_lock(&n); a(); b(); c(); mutex_unlock(&n); }
    void bad(void) { mutex_lock(&m);
      a(); // expect: lock-excluded
      b(); // expect: lock-excluded
      c(); // expect: lock-excluded
      d(); // expect: no-locks-allowed
      mutex_unlock(&m); }`,
  "NO_COMPETING_THREADS waives guards": `NOTE(MUTEX_PROTECTS_DATA(m, v))
    void good(void) { assert(NO_COMPETING_THREADS); v = 0; }
    void bad(void) { v = 0; } // expect: guarded-access`,
  "a project's alias for NOTE": `
    #define LINT(x) _NOTE(x)
    LINT(MUTEX_PROTECTS_DATA(m, v))
    void good(void) { mutex_lock(&m); v++; mutex_unlock(&m); }
    void bad(void) { v++; } // expect: guarded-access`,
});
