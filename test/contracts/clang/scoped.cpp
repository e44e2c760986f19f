// Scoped capabilities.
#include "locks.h"

extern Mutex mu, other;
int value A(guarded_by(mu));
int second A(guarded_by(other));
Hold take() A(acquire_capability(mu));

void goodEarly() { Hold h(&mu); value++; h.unlock(); }
void goodAgain() { Hold h(&mu); h.unlock(); h.lock(); value++; }
void goodAdopt() { mu.lock(); Hold h(&mu, Adopt()); value++; }
void goodDefer() { Hold h(&mu, Defer()); if (h.tryLock()) value++; }
void goodBoth() { Hold h(&mu, &other); value = second; }
void goodBothEarly() { Hold h(&mu, &other); h.unlock(); Hold again(&mu); }
void goodFactory() { Hold h = take(); value++; }
void goodUnhold() { Hold h(&mu); { Unhold u(&mu); } value++; }

void afterScope() { { Hold h(&mu); } value++; } // expect: guarded-access
void afterUnlock() { Hold h(&mu); h.unlock(); value++; } // expect: guarded-access
void deferred() { Hold h(&mu, Defer()); value++; } // expect: guarded-access
void adoptsNothing() { Hold h(&mu, Adopt()); } // expect: lock-required
void afterFactory() { { Hold h = take(); } value++; } // expect: guarded-access
void afterBoth() { Hold h(&mu, &other); h.unlock(); second++; } // expect: guarded-access
void inUnhold() { Hold h(&mu); Unhold u(&mu); value++; } // expect: guarded-access
void unlockedTwice() { Hold h(&mu); h.unlock(); h.unlock(); } // expect: unheld-release
void lockedTwice() { Hold h(&mu); h.lock(); } // expect: double-lock
