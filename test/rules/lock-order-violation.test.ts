import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { checkMarks } from "../support/scan-sources.js";

const options = { rules: ["lock-order-violation", "lock-order-cycle"] };
const C = `#include <note.h>
#include <pthread.h>
#define L(m) pthread_mutex_lock(&(m))
#define U(m) pthread_mutex_unlock(&(m))
pthread_mutex_t a, b, c;
`;
const check = (text: string, more = {}) => checkMarks({ "a.c": C + text, ...more }, options);

describe("lock-order-violation", () => {
  it("combines declarations, cites them, and stands in for the cycle", async () => {
    const { findings } = await check(`NOTE(LOCK_ORDER(a b))
      NOTE(LOCK_ORDER(b c))
      void good(void) { L(a); L(c); U(c); U(a); }
      void bad(void) { L(c); L(a); U(a); U(c); } // expect: lock-order-violation`);
    assert.equal(findings[0].message, "'bad' takes 'a' while it holds 'c', but 'a' is declared to come before 'c'.");
    assert.deepEqual(
      findings[0].related.map(({ message }) => message),
      ["'a' is declared to come before 'b'", "'b' is declared to come before 'c'"],
    );
  });

  it("accepts a try-lock against the order", () =>
    check(`NOTE(LOCK_ORDER(a b))
      void back(void) { L(b); if (pthread_mutex_trylock(&a) == 0) U(a); U(b); }`));

  it("judges nothing by declarations that contradict each other", () =>
    check(`NOTE(LOCK_ORDER(a b))
      NOTE(LOCK_ORDER(b a))
      void f(void) { L(b); L(a); U(a); U(b); }`));

  it("reads the configuration's order", () =>
    check("void bad(void) { L(b); L(a); U(a); U(b); } // expect: lock-order-violation", {
      "lockscope.config.json": JSON.stringify({ declared: { order: [["a", "b"]] } }),
    }));

  it("reports once, in the function that requires the outer lock", () =>
    checkMarks(
      {
        "a.cpp": `#include <mutex>
          struct Shop { std::mutex door; std::mutex till __attribute__((acquired_after(door)));
            void leave() __attribute__((requires_capability(till))) {
              std::lock_guard<std::mutex> h(door); // expect: lock-order-violation
            }
            void close() { std::lock_guard<std::mutex> h(till); leave(); } };`,
      },
      options,
    ));

  it("orders levels through levels that no lock has", () =>
    checkMarks(
      {
        "a.c": `#include <windows.h>
          _Create_lock_level_(High); _Create_lock_level_(Middle); _Create_lock_level_(Low);
          _Lock_level_order_(High, Middle); _Lock_level_order_(Middle, Low);
          _Has_lock_level_(High) SRWLOCK top;
          _Has_lock_level_(Low) SRWLOCK bottom;
          void f(void) { AcquireSRWLockShared(&bottom);
            AcquireSRWLockShared(&top); // expect: lock-order-violation
            ReleaseSRWLockShared(&top); ReleaseSRWLockShared(&bottom); }`,
      },
      options,
    ));
});
