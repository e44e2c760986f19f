import { test } from "node:test";
import { checkMarks } from "../support/scan-sources.js";

const c = (source) => checkMarks({ "a.c": `#include <pthread.h>\n#include <sched.h>\nvoid work(void);\n${source}` });

test("a spin on a flag that another function clears", () =>
  c(`
  struct gate { int shut; };
  void enter(struct gate *g) {
    while (g->shut) // expect: hand-rolled-lock
      sched_yield();
    g->shut = 1;
  }
  void leave(struct gate *g) { g->shut = 0; }`));

test("a volatile flag that turns callers away", () =>
  c(`
  static volatile int busy;
  void poll_once(void) {
    if (busy) return; // expect: hand-rolled-lock
    busy = 1;
    work();
    busy = 0;
  }`));

test("a plain flag in several threads, as one result", () =>
  c(`
  static int busy;
  static void *run(void *arg) {
    if (!busy) { // expect: hand-rolled-lock
      busy = 1;
      work();
      busy = 0;
    }
    return arg;
  }
  void launch(void) {
    pthread_t threads[4];
    for (int i = 0; i < 4; i++) pthread_create(&threads[i], 0, run, 0);
    for (int i = 0; i < 4; i++) pthread_join(threads[i], 0);
  }`));

test("a guard against re-entry is no lock", () =>
  c(`
  static int inside;
  void report(void) {
    if (inside) return;
    inside = 1;
    work();
    inside = 0;
  }`));

test("a flag that is never cleared is no lock", () =>
  c(`
  static volatile int warned;
  void warn(void) { if (!warned) { warned = 1; work(); } }`));

test("a flag claimed under the callers' lock is safe", () =>
  c(`
  static pthread_mutex_t mu = PTHREAD_MUTEX_INITIALIZER;
  static volatile int busy;
  static void step(void) { if (!busy) { busy = 1; work(); busy = 0; } }
  void poll_once(void) { pthread_mutex_lock(&mu); step(); pthread_mutex_unlock(&mu); }`));

test("a flag that is only asserted to be clear is no lock", () =>
  c(`
  #include <stdlib.h>
  static volatile int calling;
  void notify(void) { if (calling) abort(); calling = 1; work(); calling = 0; }`));
