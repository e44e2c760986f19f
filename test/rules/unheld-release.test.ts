import { inC, inCpp } from "../support/pairing.js";

inC(
  "an error path jumps to the unlock before the lock is taken",
  `
int bad(struct box *b) {
  if (work()) goto out;
  pthread_mutex_lock(&b->mu);
  b->n++;
out:
  pthread_mutex_unlock(&b->mu); // expect: unheld-release
  return 0;
}`,
);

inC(
  "an error path unlocks, and then falls into the common unlock",
  `
int bad(struct box *b) {
  int rc = 0;
  pthread_mutex_lock(&b->mu);
  if (work()) { pthread_mutex_unlock(&b->mu); rc = -1; }
  pthread_mutex_unlock(&b->mu); // expect: unheld-release
  return rc;
}`,
);

inC(
  "a loop that is left with the lock dropped",
  `
void bad(struct box *b) {
  pthread_mutex_lock(&b->mu);
  while (b->n) {
    pthread_mutex_unlock(&b->mu);
    if (work()) break;
    pthread_mutex_lock(&b->mu);
  }
  pthread_mutex_unlock(&b->mu); // expect: unheld-release
}`,
);

inC(
  "a callee that releases on its error path",
  `
static int check(struct box *b) {
  if (work()) { pthread_mutex_unlock(&b->mu); return -1; }
  return 0;
}
void good(struct box *b) { pthread_mutex_lock(&b->mu); if (check(b) < 0) return; pthread_mutex_unlock(&b->mu); }
void bad(struct box *b) {
  pthread_mutex_lock(&b->mu);
  check(b);
  pthread_mutex_unlock(&b->mu); // expect: unheld-release
}`,
);

inC(
  "a callee that forgets to take its caller's lock again",
  `
static void flush(struct box *b) {
  pthread_mutex_unlock(&b->mu);
  if (work()) return;
  pthread_mutex_lock(&b->mu);
}
void user(struct box *b) { pthread_mutex_lock(&b->mu); flush(b); pthread_mutex_unlock(&b->mu); } // expect: unheld-release`,
);

inC(
  "a caller that holds the lock shows that the release is meant",
  `
static void finish(struct box *b, int held) {
  if (!held) pthread_mutex_lock(&b->mu);
  pthread_mutex_unlock(&b->mu);
}
void a(struct box *b) { finish(b, 0); }
void c(struct box *b) { pthread_mutex_lock(&b->mu); finish(b, 1); }`,
);

inC(
  "two different arguments decide the halves",
  `
void bad(struct box *b, int x, int y) {
  if (x) pthread_mutex_lock(&b->mu);
  work();
  if (y) pthread_mutex_unlock(&b->mu); // expect: unheld-release
}`,
);

inC(
  "a release through a pointer that a condition picks",
  `
static pthread_mutex_t fallback = PTHREAD_MUTEX_INITIALIZER;
static void enter(struct box *b) { pthread_mutex_lock(b ? &b->mu : &fallback); }
static void leave(struct box *b) { pthread_mutex_unlock(b ? &b->mu : &fallback); }
int main(void) { enter(NULL); leave(NULL); enter(NULL); leave(NULL); }`,
);

inC(
  "a try-lock wrapper whose failure code comes from a callee",
  `
static int busy(void) { work(); return -16; }
static int attempt(struct box *b) { if (pthread_mutex_trylock(&b->mu) == 0) return 0; return busy(); }
void good(struct box *b) { if (attempt(b)) return; pthread_mutex_unlock(&b->mu); }
void bad(struct box *b) {
  if (attempt(b)) work();
  pthread_mutex_unlock(&b->mu); // expect: unheld-release
}`,
);

inCpp(
  "a lock that a guard owns is released by hand",
  `
static std::mutex mu;
void bad() {
  std::lock_guard<std::mutex> hold(mu);
  mu.unlock();
} // expect: unheld-release
void twice() {
  std::unique_lock<std::mutex> hold(mu);
  hold.unlock();
  hold.unlock(); // expect: unheld-release
}
void asked() {
  std::unique_lock<std::mutex> hold(mu, std::defer_lock);
  if (work()) hold.lock();
  if (hold.owns_lock()) hold.unlock();
}`,
);

inC(
  "a wrapper's repeated operation neither echoes in its users nor hides their faults",
  `
static void enter(struct box *b) { pthread_mutex_lock(&b->mu); pthread_mutex_lock(&b->mu); } // expect: double-lock
static void leave(struct box *b) { pthread_mutex_unlock(&b->mu); pthread_mutex_unlock(&b->mu); } // expect: unheld-release
void good(struct box *b) { enter(b); leave(b); enter(b); leave(b); }
void bad(struct box *b) {
  enter(b); // expect: lock-leak
  if (b->on) return;
  leave(b);
}`,
);
