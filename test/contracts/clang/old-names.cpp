// The old spellings.
#define A(...) __attribute__((__VA_ARGS__))

struct A(lockable) Latch {
  void lock() A(exclusive_lock_function());
  void lockShared() A(shared_lock_function());
  bool tryLock() A(exclusive_trylock_function(true));
  bool tryLockShared() A(shared_trylock_function(true));
  void unlock() A(unlock_function());
  void assertHeld() A(assert_exclusive_lock());
  void assertShared() A(assert_shared_lock());
};

extern Latch latch;
void put() A(exclusive_locks_required(latch));
void get() A(shared_locks_required(latch));

void good() { latch.lock(); put(); latch.unlock(); latch.lockShared(); get(); latch.unlock(); }
void goodTry() { if (latch.tryLock()) { put(); latch.unlock(); } }
void goodAssert() { latch.assertHeld(); put(); }
void lacks() { get(); } // expect: lock-required
void weak() { latch.lockShared(); put(); latch.unlock(); } // expect: lock-required
void weakTry() { if (latch.tryLockShared()) { put(); latch.unlock(); } } // expect: lock-required
void weakAssert() { latch.assertShared(); put(); } // expect: lock-required
