// The attributes on functions.
#include "locks.h"

struct Queue {
  Mutex mu;
  Mutex first A(acquired_before(mu));
  Mutex last A(acquired_after(mu));
  int size A(guarded_by(mu));
  bool flag;

  void push() A(requires_capability(mu));
  int peek() A(requires_shared_capability(mu));
  void flush() A(locks_excluded(mu));
  void drain() A(requires_capability(!mu));
  Mutex *mutex() A(lock_returned(mu));

  void good() { Hold h(&mu); push(); peek(); }
  void goodApart() A(requires_capability(!mu)) { flush(); drain(); }
  void lacks() { push(); } // expect: lock-required
  void lacksShared() { peek(); } // expect: lock-required
  void tooWeak() A(requires_shared_capability(mu)) { push(); } // expect: lock-required
  void excluded() { Hold h(&mu); flush(); } // expect: lock-excluded
  void negative() { Hold h(&mu); drain(); } // expect: lock-excluded

  void goodReturned() { Hold h(mutex()); size++; }
  void wrongReturned(Queue &other) { Hold h(other.mutex()); size++; } // expect: guarded-access

  void open() A(acquire_capability(mu)) { mu.lock(); }
  void close() A(release_capability(mu)) { mu.unlock(); }
  void neverOpens() A(acquire_capability(mu)) {} // expect: missing-acquire
  void neverCloses() A(release_capability(mu)) {} // expect: lock-leak
  void opensShared() A(acquire_capability(mu)) { mu.lockShared(); } // expect: missing-acquire
  void drops() A(requires_capability(mu)) { mu.unlock(); } // expect: missing-acquire

  void goodEither() { mu.lockShared(); mu.unlockEither(); mu.lock(); mu.unlockEither(); }
  void mixed() { mu.lockShared(); mu.unlock(); } // expect: release-mode-mismatch
  void mixedBack() { mu.lock(); mu.unlockShared(); } // expect: release-mode-mismatch
  void twice() { mu.lock(); mu.lock(); mu.unlock(); } // expect: double-lock
  void reenters() A(requires_capability(mu)) { Hold h(&mu); } // expect: double-lock // allow: missing-acquire
  void leaks() { mu.lock(); if (flag) return; mu.unlock(); } // expect: lock-leak
  void surplus() { mu.lock(); mu.unlock(); mu.unlock(); } // expect: unheld-release

  void goodTry() { if (mu.tryLock()) { size++; mu.unlock(); } if (mu.tryLockShared() == 0) { peek(); mu.unlockShared(); } }
  void failedTry() { if (!mu.tryLock()) size++; else mu.unlock(); } // expect: guarded-access
  void failedSharedTry() { if (mu.tryLockShared()) peek(); else mu.unlockShared(); } // expect: lock-required

  void goodAssert() { mu.assertHeld(); size++; }
  void weakAssert() { mu.assertShared(); size++; } // expect: guarded-access

  void goodOrder() { Hold a(&first); Hold b(&mu); Hold c(&last); }
  void before() { Hold a(&mu); Hold b(&first); } // expect: lock-order-violation
  void after() { Hold a(&last); Hold b(&mu); } // expect: lock-order-violation
};

struct A(shared_capability("role")) Role {};
extern Role worker;
void become(Role &role) A(acquire_capability(role));
void resign(Role &role) A(release_capability(role));
void work() A(requires_capability(worker));
[[clang::requires_capability(worker)]] void bracketed();
void goodRole() { become(worker); work(); bracketed(); resign(worker); }
void badRole() { work(); } // expect: lock-required
void badBracketed() { bracketed(); } // expect: lock-required
