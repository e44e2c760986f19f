// Each Clang attribute, with a defect and a correct twin. scripts/compare-clang.ts gives the same sources to Clang.
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { checkMarks } from "../support/scan-sources.js";
import { testVariants } from "../support/variants.js";

const FOLDER = new URL("clang/", import.meta.url);
const read = (name) => readFileSync(new URL(name, FOLDER), "utf8");

for (const name of readdirSync(FOLDER).filter((each) => each.endsWith(".cpp"))) {
  test(name, async () => void (await checkMarks({ "locks.h": read("locks.h"), [name]: read(name) })));
}

testVariants("a.cpp", "#include <mutex>", {
  reentrant_capability: `
    struct __attribute__((capability("mutex"), reentrant_capability)) Again { void in() ACQUIRE(); void out() RELEASE(); } again;
    struct CAPABILITY("mutex") Once { void in() ACQUIRE(); void out() RELEASE(); } once;
    void good() { again.in(); again.in(); again.out(); again.out(); }
    void bad() { once.in(); once.in(); once.out(); once.out(); } // expect: double-lock`,
  "macros that are defined away, across files": {
    "box.h": `#ifdef __clang__
      #define TS(x) __attribute__((x))
      #else
      #define TS(x)
      #endif
      #define MY_GUARD(m) TS(guarded_by(m))
      #define MY_NEEDS(m) TS(requires_capability(m))
      class Box { std::mutex mu; int n MY_GUARD(mu); void grow() MY_NEEDS(mu); public: void good(); void bad(); };`,
    "a.cpp": `#include "box.h"
      void Box::grow() { n++; }`,
    "b.cpp": `#include "box.h"
      void Box::good() { std::lock_guard<std::mutex> h(mu); grow(); }
      void Box::bad() { grow(); } // expect: lock-required`,
  },
  "Abseil's macros and escapes": `#include "absl/synchronization/mutex.h"
    class Box {
      absl::Mutex mu; int n ABSL_GUARDED_BY(mu); int m ABSL_GUARDED_BY(ABSL_TS_UNCHECKED(other));
      bool ready() const ABSL_SHARED_LOCKS_REQUIRED(mu) { return n > 0; }
    public:
      void good() ABSL_LOCKS_EXCLUDED(mu) { absl::MutexLock l(&mu); mu.Await(absl::Condition(this, &Box::ready)); n++; }
      int escaped() { return m + ABSL_TS_UNCHECKED_READ(n); }
      void bad() { absl::ReaderMutexLock l(&mu); n++; } // expect: guarded-access
    };`,
});

testVariants("a.c", "#include <pthread.h>", {
  "QEMU's macros, in C": `
    struct box { int n TSA_GUARDED_BY(lock); pthread_mutex_t lock; };
    void grow(struct box *b) TSA_REQUIRES(b->lock);
    void good(struct box *b) { pthread_mutex_lock(&b->lock); grow(b); b->n++; pthread_mutex_unlock(&b->lock); }
    void TSA_NO_TSA unchecked(struct box *b) { grow(b); }
    void bad(struct box *b) { grow(b); b->n++; } // expect: lock-required, guarded-access`,
});
