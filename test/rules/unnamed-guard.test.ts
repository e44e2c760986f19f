import { STD, testVariants, WRAPPERS } from "../support/variants.js";

const ONLY = { rules: ["unnamed-guard"] };

testVariants(
  "a.cpp",
  `${STD}\nstd::mutex a, b; std::shared_mutex rw; int v;`,
  {
    "the standard guards": `
    void braces() { std::lock_guard<std::mutex>{a}; v++; } // expect: unnamed-guard
    void deduced() { std::scoped_lock{a, b}; v++; } // expect: unnamed-guard
    void two() { std::scoped_lock(a, b); v++; } // expect: unnamed-guard
    void shared() { std::shared_lock<std::shared_mutex>{rw}; } // expect: unnamed-guard
    void good() { Guard g{a}; v++; }`,
    "parentheses, which declare a variable that locks nothing": `
    void global() { std::unique_lock<std::mutex>(a); v++; } // expect: unnamed-guard
    struct Box { std::mutex mu; void f() { Unique(mu); v++; } // expect: unnamed-guard
      void g() { Guard(this->mu); v++; } }; // expect: unnamed-guard`,
    "known miss: a guard with a name and no lock": `
    void bad() { std::scoped_lock hold; v++; }
    void later(bool x) { Unique hold; if (x) hold = Unique(a); }`,
    "a factory whose result is dropped": `static Unique take() { return Unique(a); }
    void bad() { take(); v++; } // expect: unnamed-guard
    void good() { auto g = take(); v++; }`,
    "temporaries that are used": `void use(Unique g);
    void passed() { use(Unique(a)); }
    void bound() { const Guard &g = Guard(a); v++; }
    void comma() { Guard{a}, v++; }
    void adopts() { a.lock(); v++; Guard{a, std::adopt_lock}; }
    void cast() { (void)Guard{a}; v++; } // expect: unnamed-guard`,
    "in a macro": `#define HOLD(m) std::lock_guard<std::mutex>{m}
    void bad() { HOLD(a); v++; } // expect: unnamed-guard`,
  },
  ONLY,
);

testVariants(
  "a.cpp",
  WRAPPERS,
  {
    "a project's guard, across files": {
      "scope.h":
        "struct Scope { explicit Scope(Mutex *m); ~Scope(); Mutex *mu; }; struct Timer { Timer(int); ~Timer(); };",
      "scope.cpp": `#include "scope.h"
      Scope::Scope(Mutex *m) : mu(m) { mu->Lock(); } Scope::~Scope() { mu->Unlock(); }`,
      "use.cpp": `#include "scope.h"
      struct Box { Mutex mu; int n;
        void bad() { Scope(&this->mu); n++; } // expect: unnamed-guard
        void braces() { Locker{mu}; n++; } // expect: unnamed-guard
        void good() { Scope s(&mu); Timer(1); n++; } };`,
    },
  },
  ONLY,
);

testVariants(
  "a.cpp",
  "int v;",
  {
    Qt: `#include <QMutex>
    struct Box { QMutex mu; void bad() { QMutexLocker(&this->mu); v++; } // expect: unnamed-guard
      void plain() { QMutexLocker(&mu); v++; } // expect: unnamed-guard
      void good() { QMutexLocker l(&mu); v++; } };`,
    Abseil: `#include "absl/synchronization/mutex.h"
    absl::Mutex mu; void bad() { absl::MutexLock{&mu}; v++; } // expect: unnamed-guard`,
    MFC: `#include <afxmt.h>
    CCriticalSection cs; void bad() { CSingleLock(&cs, TRUE); v++; } // expect: unnamed-guard`,
  },
  ONLY,
);
