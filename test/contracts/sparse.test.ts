// sparse's context macros and their successors, with a defect and a correct twin.
import { testVariants } from "../support/variants.js";

const HEAD = `#include <linux/spinlock.h>
  struct dev { spinlock_t lock; rwlock_t rw; int n; }; extern spinlock_t g;`;

testVariants("a.c", HEAD, {
  "__acquires and __releases without a body": `
    void take(struct dev *d) __acquires(&d->lock); void give(struct dev *d) __releases(&d->lock);
    void good(struct dev *d) { take(d); give(d); }
    void leak(struct dev *d) { take(d); if (d->n) return; give(d); } // expect: lock-leak`,
  "a body that keeps its promise on some paths only": `
    void good(struct dev *d) __acquires(&d->lock) { spin_lock(&d->lock); }
    void bad(struct dev *d) __acquires(&d->lock) {
      if (d->n) return; // expect: missing-acquire
      spin_lock(&d->lock);
    }`,
  "__must_hold, across files": {
    "dev.h": "void poke(struct dev *d) __must_hold(&d->lock); void cycle(struct dev *d);",
    "a.c": `#include "dev.h"
      void poke(struct dev *d) { d->n++; }
      void cycle(struct dev *d) __releases(&d->lock) __acquires(&d->lock) { spin_unlock(&d->lock); spin_lock(&d->lock); }`,
    "b.c": `#include "dev.h"
      void good(struct dev *d) { spin_lock(&d->lock); poke(d); cycle(d); spin_unlock(&d->lock); }
      void bad(struct dev *d) { spin_lock(&d->lock); spin_unlock(&d->lock); poke(d); } // expect: lock-required`,
  },
  "__must_hold is demanded only where the lock's name is beyond doubt": `
    struct req { struct dev *dev; }; struct dev *make(void);
    void poke(struct dev *d) __must_hold(&d->lock);
    void good(struct dev *d, struct req *r) { spin_lock(&d->lock); poke(d); poke(r->dev); spin_unlock(&d->lock); }
    void setup(void) { struct dev *d = make(); poke(d); }
    void faked(struct dev *d) { __acquire(&d->lock); poke(d); __release(&d->lock); }
    void bad(struct dev *d) { poke(d); } // expect: lock-required`,
  "a stale argument is no finding": `
    void take(struct dev *d) __acquires(old_lock) { spin_lock(&d->lock); }
    void poke(struct dev *d) __must_hold(&g) { d->n++; }
    void good(struct dev *d) { take(d); poke(d); spin_unlock(&d->lock); }`,
  "__cond_acquires and __cond_lock": `
    int attempt(struct dev *d) __cond_acquires(true, &d->lock); int raw(struct dev *d); int may(struct dev *d) __cond_acquires(&d->lock);
    void good(struct dev *d) { if (attempt(d)) spin_unlock(&d->lock); if (may(d)) spin_unlock(&d->lock); }
    void marked(struct dev *d) { if (__cond_lock(&d->lock, raw(d))) spin_unlock(&d->lock); }
    void bad(struct dev *d) { attempt(d); spin_unlock(&d->lock); } // expect: unheld-release`,
  "__acquire and __release": `
    void take(void) __acquires(&g); void give(void) __releases(&g);
    void good(struct dev *d) { take(); if (d->n) { __release(&g); return; } give(); }
    void bad(struct dev *d) { take(); if (d->n) return; give(); } // expect: lock-leak`,
  "a mark that stands alone overrules the real operations on its lock": `
    void good(struct dev *d) { spin_lock(&g); if (d->n) { __release(&g); return; } spin_unlock(&g); }`,
  "the names of newer kernels": `
    struct box { spinlock_t lock; int n __guarded_by(&lock); int *p __pt_guarded_by(&lock); };
    void apart(struct box *b) __must_not_hold(&b->lock);
    void good(struct box *b) { apart(b); spin_lock(&b->lock); b->n = *b->p; spin_unlock(&b->lock); context_unsafe(b->n++); }
    void assumed(struct box *b) { lockdep_assert_held(&b->lock); b->n++; }
    void unsafe(struct box *b) __context_unsafe(init) { b->n = 0; }
    void bad(struct box *b) {
      b->n++; // expect: guarded-access
      *b->p = 0; // expect: guarded-access
      spin_lock(&b->lock); apart(b); spin_unlock(&b->lock); // expect: lock-excluded
    }`,
});
