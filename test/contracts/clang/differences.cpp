// Where Clang and lockscope disagree. "clang only" marks a warning on correct code.
#include "locks.h"

template <class F> void repeat(F f) { f(); }

class Counter {
  Mutex mu;
  int count A(guarded_by(mu));
  void bump() { count++; } // clang only: each caller holds the lock
  void flush() A(locks_excluded(mu));
  void relay() { flush(); }

public:
  void helper() { Hold h(&mu); bump(); }
  void conditional(bool lock) { if (lock) mu.lock(); if (lock) mu.unlock(); } // clang only: the tests agree
  void lambda() { Hold h(&mu); repeat([this] { count++; }); } // clang only: it runs under the lock
  void alias() { Mutex *p = &mu; p->lock(); count++; p->unlock(); } // clang only: p is mu

  static void unshared() { Counter own; own.count = 0; } // clang only: no other thread can see it

  void transitive() { Hold h(&mu); relay(); } // expect: lock-excluded
  void throughPointer() { int *p = &count; *p = 1; } // expect: guarded-access
};
