import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { checkMarks } from "../support/scan-sources.js";

const HEAD = `#include <pthread.h>
#define LOCK pthread_mutex_lock(&m)
#define UNLOCK pthread_mutex_unlock(&m)
#define WAIT pthread_cond_wait(&cv, &m)
pthread_mutex_t m; pthread_cond_t cv; int items, stop, kicked; struct timespec soon; void work(void);
`;
const check = (text: string) => checkMarks({ "a.c": HEAD + text }, { rules: ["wait-without-predicate"] });

describe("wait-without-predicate", () => {
  it("shows the one test, the wait and the use", async () => {
    const { findings } = await check(
      "void f(void) { LOCK; if (!items) WAIT; items--; UNLOCK; } // expect: wait-without-predicate",
    );
    assert.match(findings[0].message, /^'f' waits on 'cv' and does not test its condition again/);
    assert.deepEqual(
      findings[0].trace.map(({ message }) => message),
      [
        "The condition is tested once",
        "The wait ends, perhaps with no signal",
        "The data change as if the condition held",
      ],
    );
  });

  it("is not fooled by a loop that uses the data before it tests them again", () =>
    check(`void f(void) { for (;;) { LOCK;
      if (!items) WAIT; // expect: wait-without-predicate
      if (stop) { UNLOCK; return; }
      items--; UNLOCK; } }`));

  it("accepts loops of any form", () =>
    check(`void f(void) { LOCK; do WAIT; while (!items); items--; UNLOCK; }
      void g(void) { LOCK; again: if (!items) { WAIT; goto again; } items--; UNLOCK; }
      void h(void) { LOCK; while (!stop) { if (!items) { WAIT; continue; } items--; } UNLOCK; }
      void k(void) { for (;;) { LOCK; if (!kicked) WAIT; kicked = 0; UNLOCK; work(); } }`));

  it("accepts a second test, and a timed wait that serves as a sleep", () =>
    check(`void f(void) { LOCK; if (!items) WAIT; if (items) items--; UNLOCK; }
      void g(void) { LOCK; pthread_cond_timedwait(&cv, &m, &soon); UNLOCK; }`));

  it("reports a timed wait whose data are then taken for granted", () =>
    check(`void f(void) { LOCK;
      if (!items) pthread_cond_timedwait(&cv, &m, &soon); // expect: wait-without-predicate
      items--; UNLOCK; }`));

  it("judges a wrapper at each of its calls", () =>
    check(`void doze(pthread_cond_t *c, pthread_mutex_t *l) { pthread_cond_wait(c, l); }
      void good(void) { LOCK; while (!items) doze(&cv, &m); items--; UNLOCK; }
      void bad(void) { LOCK; if (!items) doze(&cv, &m); items--; UNLOCK; } // expect: wait-without-predicate`));

  it("accepts a wrapper with an optional timeout, and a condition that changes what it tests", () =>
    check(`static int doze(int ms) { return ms < 0 ? WAIT : pthread_cond_timedwait(&cv, &m, &soon); }
      int f(int ms) { LOCK; int r = items ? 0 : doze(ms); UNLOCK; return r; }
      void g(void) { LOCK; while (kicked++ + kicked < items) WAIT; UNLOCK; }`));

  it("looks for the loop in the callers", () =>
    check(`static void looped(void) { LOCK; if (!items) WAIT; UNLOCK; }
      static void once(void) { LOCK; if (!items) WAIT; UNLOCK; } // expect: wait-without-predicate
      void f(void) { while (!stop) looped(); once(); }`));
});
