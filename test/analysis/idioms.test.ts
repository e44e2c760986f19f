// Ways in which real code hides its locks from a simple checker.
import { inC, inCpp, pairing } from "../support/pairing.js";

inC(
  "a portability layer with an opaque lock, and error codes",
  `
typedef struct os_mutex *os_mutex_t;
struct os_mutex { pthread_mutex_t native; const char *name; };
int os_lock(os_mutex_t m) { if (!m) return -1; int rc = pthread_mutex_lock(&m->native); if (rc) abort(); return 0; }
int os_unlock(os_mutex_t m) { if (m == NULL) return -1; return pthread_mutex_unlock(&m->native) ? -2 : 0; }
struct conn { os_mutex_t guard; int open; };
int good(struct conn *c) { if (os_lock(c->guard) != 0) return -1; c->open = 1; os_unlock(c->guard); return 0; }
int unchecked(struct conn *c) { os_lock(c->guard); c->open = 1; os_unlock(c->guard); return 0; }
int bad(struct conn *c) {
  os_lock(c->guard); // expect: lock-leak
  if (!c->open) return -1;
  os_unlock(c->guard);
  return 0;
}
void nested(struct conn *c) {
  os_lock(c->guard);
  unchecked(c); // expect: double-lock
  os_unlock(c->guard);
}`,
);

inC(
  "locks behind a table of functions",
  `
struct ops { void (*lock)(void *); void (*unlock)(void *); };
struct dev { const struct ops *ops; void *mutex; int ready; };
int bad(struct dev *d) {
  d->ops->lock(d->mutex); // expect: lock-leak
  if (!d->ready) return -1;
  d->ops->unlock(d->mutex);
  return 0;
}
int good(struct dev *d) {
  if (d->ops->lock) d->ops->lock(d->mutex);
  work();
  if (d->ops->unlock) d->ops->unlock(d->mutex);
  return 0;
}`,
);

inC(
  "a loop macro that locks for its body, left by break",
  `
#define WITH(m) for (int once = (pthread_mutex_lock(m), 1); once; once = (pthread_mutex_unlock(m), 0))
void good(struct box *b) { WITH(&b->mu) b->n++; }
int bad(struct box *b) {
  WITH(&b->mu) { // expect: lock-leak
    if (b->on) return -1;
  }
  return 0;
}`,
);

inC(
  "a striped lock, chosen by a hash",
  `
static pthread_mutex_t stripes[16];
unsigned hash(const char *);
int good(const char *key) { unsigned at = hash(key) % 16; pthread_mutex_lock(&stripes[at]); work(); pthread_mutex_unlock(&stripes[at]); return 0; }
int bad(const char *key) {
  pthread_mutex_lock(&stripes[hash(key) % 16]); // expect: lock-leak
  if (work()) return -1;
  pthread_mutex_unlock(&stripes[hash(key) % 16]);
  return 0;
}`,
);

inC(
  "a do-while that breaks past the unlock",
  `
int bad(struct box *b) {
  int rc = -1;
  do {
    if (!b) break;
    pthread_mutex_lock(&b->mu); // expect: lock-leak
    if (work()) break;
    pthread_mutex_unlock(&b->mu);
    rc = 0;
  } while (0);
  return rc;
}`,
);

inC(
  "a worker loop that continues with the lock held, or unlocks twice",
  `
void *stuck(void *arg) {
  struct box *b = arg;
  for (;;) {
    pthread_mutex_lock(&b->mu); // expect: double-lock
    if (!b->n) continue;
    pthread_mutex_unlock(&b->mu);
  }
}
void *twice(void *arg) {
  struct box *b = arg;
  pthread_mutex_lock(&b->mu);
  while (b->on) {
    pthread_mutex_unlock(&b->mu); // expect: unheld-release
    if (work()) continue;
    pthread_mutex_lock(&b->mu);
  }
  pthread_mutex_unlock(&b->mu); // allow: unheld-release
  return NULL;
}`,
);

inC(
  "a cancellation handler releases",
  `
static void unlock_it(void *mu) { pthread_mutex_unlock(mu); }
void *fine(void *arg) {
  struct box *b = arg;
  pthread_mutex_lock(&b->mu);
  pthread_cleanup_push(unlock_it, &b->mu);
  work();
  pthread_cleanup_pop(1);
  return NULL;
}
int main(void) { static struct box b; pthread_t t; pthread_create(&t, NULL, fine, &b); return pthread_join(t, NULL); }`,
);

inC(
  "a thread that exits with the lock held",
  `
void *bad(void *arg) {
  struct box *b = arg;
  pthread_mutex_lock(&b->mu); // expect: lock-leak
  if (!b->on) pthread_exit(NULL);
  pthread_mutex_unlock(&b->mu);
  return NULL;
}`,
);

inC(
  "fork handlers, and both sides of a fork",
  `
static pthread_mutex_t mu = PTHREAD_MUTEX_INITIALIZER;
static void before(void) { pthread_mutex_lock(&mu); }
static void after(void) { pthread_mutex_unlock(&mu); }
void install(void) { pthread_atfork(before, after, after); }`,
);

inC(
  "a public function that forgets its unlock, beside wrappers",
  `
static struct box table;
void table_lock(void) { pthread_mutex_lock(&table.mu); }
void table_unlock(void) { pthread_mutex_unlock(&table.mu); }
void add(int n) { table_lock(); table.n += n; table_unlock(); }
int count(void) {
  table_lock(); // expect: lock-leak
  return table.n;
}`,
);

inC(
  "a lock written where the unlock belongs, on one path",
  `
int bad(struct box *b) {
  pthread_mutex_lock(&b->mu);
  if (work()) {
    pthread_mutex_lock(&b->mu); // expect: double-lock
    return -1;
  }
  pthread_mutex_unlock(&b->mu);
  return 0;
}`,
);

inC(
  "a read lock taken again for writing in a callee",
  `
static pthread_rwlock_t rw = PTHREAD_RWLOCK_INITIALIZER;
static void refresh(void) { pthread_rwlock_wrlock(&rw); work(); pthread_rwlock_unlock(&rw); }
static void peek(void) { pthread_rwlock_rdlock(&rw); work(); pthread_rwlock_unlock(&rw); }
void get(void) {
  pthread_rwlock_rdlock(&rw);
  peek();
  if (work()) refresh(); // expect: double-lock
  pthread_rwlock_unlock(&rw);
}`,
);

inC(
  "a child that locks its parent, whose lock the caller holds",
  `
struct item { struct box *owner; };
static void detach(struct item *it) { struct box *b = it->owner; pthread_mutex_lock(&b->mu); b->n--; pthread_mutex_unlock(&b->mu); }
void bad(struct item *it) {
  struct box *owner = it->owner;
  pthread_mutex_lock(&owner->mu);
  detach(it); // expect: double-lock
  pthread_mutex_unlock(&owner->mu);
}`,
);

inCpp(
  "a template guard, a macro that names it, and a lock by inheritance",
  `
#include <pthread.h>
namespace base {
class Lockable { public: void Acquire() const { pthread_mutex_lock(&mu_); } void Release() const { pthread_mutex_unlock(&mu_); } private: mutable pthread_mutex_t mu_; };
template <class T> class Auto { public: explicit Auto(T &lock) : lock_(lock) { lock_.Acquire(); } ~Auto() { lock_.Release(); } private: T &lock_; };
}
#define SYNCHRONIZED(x) base::Auto<base::Lockable> guard_##x(x)
class Cache {
public:
  int size() { SYNCHRONIZED(lock_); return n_; }
  void trim() {
    SYNCHRONIZED(lock_);
    if (size() > 9) n_ = 0; // expect: double-lock
  }
private:
  base::Lockable lock_;
  int n_;
};
class Queue : base::Lockable {
  bool pop() {
    Acquire(); // expect: lock-leak
    if (n_ == 0) return false;
    Release();
    return true;
  }
  int n_;
};`,
);

inCpp(
  "a guard whose methods are in another place, with a static lock",
  `
class Scope { public: Scope(); ~Scope(); static std::mutex mu; };
std::mutex Scope::mu;
Scope::Scope() { mu.lock(); }
Scope::~Scope() { mu.unlock(); }
static void inner() { Scope scope; }
void outer() {
  Scope scope;
  inner(); // expect: double-lock
}`,
);

inCpp(
  "self-assignment, copies and comparisons that lock both objects",
  `
struct Value {
  Value(const Value &other) { std::lock_guard<std::mutex> hold(other.mu); n = other.n; }
  Value &operator=(const Value &other) { std::scoped_lock hold(mu, other.mu); n = other.n; return *this; }
  bool operator==(const Value &other) const { std::lock_guard<std::mutex> hold(mu); return n == other.n; }
  Value snapshot() const {
    std::lock_guard<std::mutex> hold(mu);
    return *this; // expect: double-lock
  }
  bool same(const Value &other) const {
    std::lock_guard<std::mutex> hold(mu);
    return *this == other; // expect: double-lock
  }
  mutable std::mutex mu;
  int n;
};`,
);

inCpp(
  "a member's method, behind a shared pointer",
  `
struct Pool { void put() { std::lock_guard<std::mutex> hold(mu); } std::mutex mu; };
struct Client {
  void drain() {
    std::lock_guard<std::mutex> hold(pool->mu);
    pool->put(); // expect: double-lock
  }
  std::mutex mu;
  std::shared_ptr<Pool> pool;
};`,
);

pairing("Win32: a critical section in a class, left held by a failed call", {
  "a.cpp": `#include <windows.h>
HRESULT Step();
class Device {
  HRESULT Run() {
    EnterCriticalSection(&m_cs); // expect: lock-leak
    HRESULT hr = Step();
    if (FAILED(hr)) return hr;
    ::LeaveCriticalSection(&m_cs);
    return S_OK;
  }
  CRITICAL_SECTION m_cs;
};`,
});
