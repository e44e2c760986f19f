// Lock types for the annotated sources here. They have no bodies, so all that is known of them is their attributes.
#pragma once
#define A(...) __attribute__((__VA_ARGS__))

class A(capability("mutex")) Mutex {
public:
  void lock() A(acquire_capability());
  void unlock() A(release_capability());
  void lockShared() A(acquire_shared_capability());
  void unlockShared() A(release_shared_capability());
  void unlockEither() A(release_generic_capability());
  bool tryLock() A(try_acquire_capability(true));
  int tryLockShared() A(try_acquire_shared_capability(0));
  void assertHeld() A(assert_capability(this));
  void assertShared() A(assert_shared_capability(this));
  const Mutex &operator!() const { return *this; }
};

struct Adopt {};
struct Defer {};

class A(scoped_lockable) Hold {
public:
  explicit Hold(Mutex *m) A(acquire_capability(m));
  Hold(Mutex *m, Adopt) A(requires_capability(m));
  Hold(Mutex *m, Defer) A(locks_excluded(m));
  Hold(Mutex *a, Mutex *b) A(acquire_capability(a, b));
  ~Hold() A(release_capability());
  void lock() A(acquire_capability());
  bool tryLock() A(try_acquire_capability(true));
  void unlock() A(release_capability());
};

class A(scoped_lockable) ReadHold {
public:
  explicit ReadHold(Mutex &m) A(acquire_shared_capability(m));
  ~ReadHold() A(release_generic_capability());
};

class A(scoped_lockable) Unhold {
public:
  explicit Unhold(Mutex *m) A(release_capability(m));
  ~Unhold() A(release_capability());
};
