// What a configuration says must reach the findings.
import assert from "node:assert/strict";
import { test } from "node:test";
import { checkMarks } from "../support/scan-sources.js";

const call = (effect) => ({ effects: [effect] });

function check(config, sources) {
  return checkMarks({ "lockscope.config.json": JSON.stringify(config), ...sources });
}

test("a user's locks, guards and thread starters work as the built-in ones do", () => {
  const library = {
    name: "board",
    types: { "os::Gate": { kind: "lock" }, "os::Hold": { kind: "guard" } },
    functions: {
      grab: call({ do: "acquire", lock: 1, success: [7] }),
      drop: call({ do: "release", lock: 1 }),
      launch: call({ do: "spawn", run: 2, handle: "result" }),
      reap: call({ do: "join", thread: 1 }),
    },
  };
  return check(
    { libraries: [library] },
    {
      "a.cpp": `os::Gate gate;
      void tested() { if (grab(&gate) == 7) drop(&gate); }
      void untested() {
        grab(&gate);
        drop(&gate); // expect: unheld-release
      }
      void twice() {
        os::Hold outer(gate);
        os::Hold inner(gate); // expect: double-lock
      }
      static int early, late;
      static void count() { early++; late++; } // expect-one: data-race
      int main() {
        int task = launch("count", count);
        early++; // expect-one: data-race
        reap(task);
        return late;
      }`,
    },
  );
});

const LOCKS = `#include <pthread.h>
  #define lock pthread_mutex_lock
  #define unlock pthread_mutex_unlock
  struct row { pthread_mutex_t gate; int count, hint; };
  static pthread_mutex_t table = PTHREAD_MUTEX_INITIALIZER;`;

test("declared order, guards and read-only data are checked", () => {
  const declared = {
    order: [["a.c:table", "row::gate"]],
    guards: [
      { lock: "row::gate", data: ["row::count"] },
      { lock: "row::gate", data: ["row::hint"], writesOnly: true },
    ],
    readOnly: ["size"],
  };
  return check(
    { declared },
    {
      "a.c": `${LOCKS}
      int size;
      void inverted(struct row *r) {
        lock(&r->gate);
        lock(&table); // expect: lock-order-violation
        unlock(&table);
        r->count = r->hint = size;
        unlock(&r->gate);
      }
      int peek(struct row *r) { return r->hint; }
      int count(struct row *r) { return r->count; } // expect: guarded-access
      void resize(void) { size++; } // expect: read-only-write`,
    },
  );
});

test("two locks of a type with a single instance are one", async () => {
  const source = (mark) => `${LOCKS}
    void both(struct row *a, struct row *b) {
      lock(&a->gate);
      lock(&b->gate); ${mark}
      unlock(&b->gate);
      unlock(&a->gate);
    }`;
  await check({}, { "a.c": source("// allow: lock-order-cycle") });
  await check({ declared: { singleInstances: ["row"] } }, { "a.c": source("// expect: double-lock") });
});

test("a root is entered with no lock held", async () => {
  const guards = [{ lock: "row::gate", data: ["row::count"] }];
  const source = (mark) => `${LOCKS}
    static void on_timer(struct row *r) { r->count++; } ${mark}
    void tick(struct row *r) { lock(&r->gate); on_timer(r); unlock(&r->gate); }`;
  await check({ declared: { guards } }, { "a.c": source("") });
  await check({ declared: { guards, roots: ["on_timer"] } }, { "a.c": source("// expect: guarded-access") });
});

test("a function pointer calls its declared targets", async () => {
  const source = (mark) => `${LOCKS}
    struct ops { void (*flush)(void); };
    void flush_disk(void) { lock(&table); unlock(&table); }
    void sync(struct ops *ops) {
      lock(&table);
      ops->flush(); ${mark}
      unlock(&table);
    }`;
  await check({}, { "a.c": source("") });
  await check({ declared: { targets: { "ops::flush": ["flush_disk"] } } }, { "a.c": source("// expect: double-lock") });
});

test("a declared name that the program lacks gets a notice", async () => {
  const declared = { order: [["a.c:table", "row::gat"]], singleInstances: ["row", "rows"], roots: ["tick", "tock"] };
  const { notices } = await check({ declared }, { "a.c": `${LOCKS} void tick(void) {}` });
  assert.deepEqual(notices.map(({ message }) => message).sort(), [
    "'row::gat' in declared.order names nothing that was scanned. The nearest name is 'row::gate'.",
    "'rows' in declared.singleInstances names nothing that was scanned. The nearest name is 'row'.",
    "'tock' in declared.roots names nothing that was scanned. The nearest name is 'tick'.",
  ]);
});

test("lockLint defines __lock_lint", async () => {
  const source = (mark) => `${LOCKS}
    #ifdef __lock_lint
    void twice(void) { lock(&table); lock(&table); unlock(&table); unlock(&table); } ${mark}
    #endif`;
  await check({}, { "a.c": source("") });
  await check({ lockLint: true }, { "a.c": source("// expect: double-lock") });
});
