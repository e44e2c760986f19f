import { POSIX, STD, testVariants, WRAPPERS } from "../support/variants.js";

const ONLY = { rules: ["ineffective-lock"] };

testVariants(
  "a.c",
  `${POSIX}\nint total;`,
  {
    "a local that guards a global": `
    void bad(void) { pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER; lock(&m); total++; unlock(&m); } // expect: ineffective-lock
    void made(void) { pthread_mutex_t m; init(&m); lock(&m); total++; unlock(&m); destroy(&m); } // expect: ineffective-lock
    void good(void) { static pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER; lock(&m); total++; unlock(&m); }`,
    "a local that a callee locks": `static void add(pthread_mutex_t *m) { lock(m); total++; unlock(m); }
    void bad(void) { pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER; add(&m); } // expect: ineffective-lock`,
    "a local that is handed out": `void publish(pthread_mutex_t *); void *work(void *); pthread_mutex_t *current;
    void call(void) { pthread_mutex_t m; init(&m); publish(&m); lock(&m); total++; unlock(&m); }
    void store(void) { pthread_mutex_t m; init(&m); current = &m; lock(&m); total++; unlock(&m); }
    void thread(void) { struct box b; pthread_t t; init(&b.mu); pthread_create(&t, 0, work, &b); lock(&b.mu); total++; unlock(&b.mu); pthread_join(t, 0); }`,
    "a wait that serves as a sleep": `
    void nap(struct timespec *t) { pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER; pthread_cond_t c = PTHREAD_COND_INITIALIZER;
      lock(&m); pthread_cond_timedwait(&c, &m, t); unlock(&m); }`,
    "one for each thread": `static __thread pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER; static __thread int own;
    void fine(void) { lock(&m); own++; unlock(&m); }
    void bad(void) { lock(&m); total++; unlock(&m); } // expect: ineffective-lock`,
    "a static lock in a header, with one copy in each file": {
      "log.h": "static pthread_mutex_t log_mu = PTHREAD_MUTEX_INITIALIZER; extern int lines;",
      "a.c": `#include "log.h"
      void a(void) { lock(&log_mu); lines++; unlock(&log_mu); } // expect-one: ineffective-lock`,
      "b.c": `#include "log.h"
      void b(void) { lock(&log_mu); lines++; unlock(&log_mu); } // expect-one: ineffective-lock`,
    },
  },
  ONLY,
);

testVariants(
  "a.cpp",
  STD,
  {
    "a local that hides a member": `struct Box { std::mutex mu; int n;
      void bad() { std::mutex mu; Guard g(mu); n++; } // expect: ineffective-lock
      void good() { Guard g(mu); n++; } };`,
    "a local that guards an argument": `struct Box { int n; };
    void bad(Box &b) { std::mutex mu; Guard g(mu); b.n++; } // expect: ineffective-lock`,
    "made on the heap for each call": `int v;
    void bad() { auto mu = std::make_unique<std::mutex>(); Guard g(*mu); v++; } // expect: ineffective-lock
    std::mutex *kept() { auto *mu = new std::mutex; Guard g(*mu); v++; return mu; }`,
    "captured by a closure": `int v;
    void good() { std::mutex mu; std::thread t([&] { Guard g(mu); v++; }); { Guard g(mu); v++; } t.join(); }`,
    "local to a thread's closure": `int v;
    void bad() { std::thread t([] { std::mutex mu; Guard g(mu); v++; }); t.join(); } // expect: ineffective-lock`,
    "shared by an OpenMP team": `#include <omp.h>
    int v; void good() { omp_lock_t l; omp_init_lock(&l);
      #pragma omp parallel
      { omp_set_lock(&l); v++; omp_unset_lock(&l); }
    }`,
  },
  ONLY,
);

testVariants(
  "a.cpp",
  WRAPPERS,
  {
    "a project's lock class": `int v;
    void bad() { Mutex mu; Locker l(mu); v++; } // expect: ineffective-lock
    void good() { static Mutex mu; Locker l(mu); v++; }`,
  },
  ONLY,
);

testVariants(
  "a.c",
  "#include <windows.h>\nint v;",
  {
    "known miss: a mutex handle with no name": `
    void bad(void) { HANDLE m = CreateMutex(NULL, FALSE, NULL); WaitForSingleObject(m, INFINITE); v++; ReleaseMutex(m); CloseHandle(m); }
    void named(void) { HANDLE m = CreateMutex(NULL, FALSE, "app"); WaitForSingleObject(m, INFINITE); v++; ReleaseMutex(m); CloseHandle(m); }`,
  },
  ONLY,
);

testVariants(
  "a.cpp",
  STD,
  {
    "known miss: a local object with a lock in it": `int total;
    struct Gate { std::mutex mu; int own; void add() { Guard g(mu); total++; } void keep() { Guard g(mu); own++; } };
    void bad() { Gate gate; Guard g(gate.mu); total++; }
    void good() { Gate gate; gate.keep(); gate.add(); }`,
    "a shared_mutex, and a thread_local in a function": `int total;
    int bad() { std::shared_mutex rw; std::shared_lock<std::shared_mutex> g(rw); return total; } // expect: ineffective-lock
    void each() { thread_local std::mutex mu; Guard g(mu); total++; } // expect: ineffective-lock`,
    "kept by an object that threads use": `struct Worker { Worker(std::mutex &m) : mu(m) {} void run(); std::mutex &mu; }; int total;
    void good() { std::mutex mu; Worker w(mu); std::thread t(&Worker::run, &w); { Guard g(mu); total++; } t.join(); }
    void listed(std::vector<std::thread> &all, void (*f)(std::mutex &)) { std::mutex mu; all.emplace_back(f, std::ref(mu)); Guard g(mu); total++; }
    struct Args { std::mutex *mu; }; void start(Args *);
    void aggregate() { std::mutex mu; Args a{&mu}; start(&a); Guard g(mu); total++; }
    void bound() { std::mutex mu; auto f = std::bind(start, &mu); Guard g(mu); total++; }`,
    "a lock that only a wait for a shared condition needs": `std::condition_variable cv; bool ready;
    void bad() { std::mutex mu; Unique g(mu); cv.wait(g, [] { return ready; }); } // expect: ineffective-lock`,
  },
  ONLY,
);
