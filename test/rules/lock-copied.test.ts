import { POSIX, testVariants, WRAPPERS } from "../support/variants.js";

const ONLY = { rules: ["lock-copied"] };

testVariants(
  "a.c",
  `${POSIX}\nstatic inline void add(struct box *b) { lock(&b->mu); b->n++; unlock(&b->mu); }`,
  {
    "assignment and initialization": `struct box shared;
    void assign(struct box *a, struct box *b) { *a = *b; } // expect: lock-copied
    void local(void) { struct box copy = shared; add(&copy); } // expect: lock-copied
    void bare(struct box *b) { pthread_mutex_t m = b->mu; lock(&m); unlock(&m); } // expect: lock-copied
    void pointer(struct box *b) { struct box *same = b; add(same); }`,
    "passed or returned by value": `struct box shared; static void use(struct box b) { add(&b); }
    void pass(void) { use(shared); } // expect: lock-copied
    struct box give(void) { return shared; } // expect: lock-copied`,
    memcpy: `
    void bad(struct box *a, struct box *b) { memcpy(a, b, sizeof *a); } // expect: lock-copied
    void part(struct box *a, struct box *b) { memcpy(&a->n, &b->n, sizeof a->n); }
    void anew(struct box *a, struct box *b) { memcpy(a, b, sizeof *a); init(&a->mu); }`,
    "a copy whose lock is set up anew, here or by a callee": `static void setup(struct box *b) { init(&b->mu); }
    void here(struct box *a, struct box *b) { *a = *b; init(&a->mu); }
    void callee(struct box *a, struct box *b) { *a = *b; setup(a); }`,
    templates: `static const struct box blank = { PTHREAD_MUTEX_INITIALIZER }; static pthread_mutex_t fresh = PTHREAD_MUTEX_INITIALIZER;
    void constant(struct box *b) { *b = blank; }
    void unused(struct box *b) { b->mu = fresh; }
    void literal(struct box *b) { *b = (struct box){ .mu = PTHREAD_MUTEX_INITIALIZER }; }
    void local(struct box *b) { pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER; b->mu = m; }`,
    "a snapshot": `
    int peek(struct box *b) { lock(&b->mu); struct box copy = *b; unlock(&b->mu); return copy.n; } // expect: lock-copied`,
    "a lock inside a member": `struct outer { int id; struct box in; };
    void bad(struct outer *a, struct outer *b) { *a = *b; add(&a->in); } // expect: lock-copied`,
  },
  ONLY,
);

testVariants(
  "a.cpp",
  `${WRAPPERS}\nstruct Tally { Mutex mu; int n; void add() { Locker l(mu); n++; } };`,
  {
    "a forgotten ampersand": `Tally all; std::vector<Tally> many; Tally &get();
    void deduced() { auto t = all; t.add(); } // expect: lock-copied
    void loop() { for (auto t : many) t.add(); } // expect: lock-copied
    void result() { Tally t = get(); t.add(); } // expect: lock-copied
    void good() { auto &t = all; t.add(); for (auto &each : many) each.add(); }`,
    "captured by value": `template <class F> void run(F f);
    void bad(Tally &t) { run([t]() mutable { t.add(); }); } // expect: lock-copied
    void good(Tally &t) { run([&t] { t.add(); }); }`,
    "given to a thread by value": `#include <thread>
    static void work(Tally t) { t.add(); } static void share(Tally &t) { t.add(); }
    void bad(Tally &t) { std::thread(work, t).join(); } // expect: lock-copied
    void good(Tally &t) { std::thread(share, std::ref(t)).join(); }`,
    "a guard that keeps its lock by value": `Mutex mu;
    struct Keeper { Keeper(Mutex &m) : own(m) { own.Lock(); } ~Keeper() { own.Unlock(); } Mutex own; }; // expect: lock-copied
    void f() { Keeper k(mu); }`,
    "a copy constructor that makes a new lock": `
    struct Safe { Safe(const Safe &o) : n(o.n) {} Safe &operator=(const Safe &o) { n = o.n; return *this; } Mutex mu; int n; void add() { Locker l(mu); n++; } };
    void good(Safe &a) { Safe b = a; b.add(); a = b; }`,
  },
  ONLY,
);

testVariants(
  "a.c",
  `${POSIX}\nvoid add(struct box *b) { lock(&b->mu); unlock(&b->mu); }`,
  {
    "a table of pointers": `struct box *table[2][2];
    void good(void) { struct box *b; b = table[1][1]; add(table[0][0]); }`,
    "the bytes before the lock": `#include <stddef.h>
    void good(struct box *a, struct box *b) { memcpy(a, b, offsetof(struct box, mu)); }`,
    "a copy that a caller sets up anew": `static void fill(struct box *a, struct box *b) { *a = *b; }
    void good(struct box *a, struct box *b) { fill(a, b); init(&a->mu); }`,
    "a weak default that nothing calls": "__attribute__((weak)) void fill(struct box *a, struct box *b) { *a = *b; }",
    "a spin lock counts only if its copy is taken": `struct cell { pthread_spinlock_t spin; int n; };
    int good(struct cell *c) { struct cell old = *c; return old.n; }
    void bad(struct cell *c) { struct cell own = *c; pthread_spin_lock(&own.spin); pthread_spin_unlock(&own.spin); } // expect: lock-copied
    void use(struct cell *c) { pthread_spin_lock(&c->spin); pthread_spin_unlock(&c->spin); }`,
  },
  ONLY,
);

testVariants(
  "a.c",
  POSIX,
  {
    "a lock that is only ever taken through its copies": `static pthread_mutex_t g = PTHREAD_MUTEX_INITIALIZER;
    static void work(pthread_mutex_t m) { lock(&m); unlock(&m); } static void add(struct box b) { lock(&b.mu); unlock(&b.mu); }
    void passed(void) { work(g); } // expect: lock-copied
    void local(void) { pthread_mutex_t m = g; lock(&m); unlock(&m); } // expect: lock-copied
    void object(void) { struct box b = { PTHREAD_MUTEX_INITIALIZER }; add(b); } // expect: lock-copied`,
  },
  ONLY,
);
