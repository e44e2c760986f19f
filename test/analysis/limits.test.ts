import assert from "node:assert/strict";
import { test } from "node:test";
import { C } from "../support/pairing.js";
import { scanSources } from "../support/scan-sources.js";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join("\n");
const LEAK =
  "int leak(struct box *b) { pthread_mutex_lock(&b->mu); if (b->on) return -1; pthread_mutex_unlock(&b->mu); return 0; }";

test("a function with too many lock states is skipped with a notice, and its neighbour is analyzed", async () => {
  const locks = times(12, (i) => `static pthread_mutex_t m${i} = PTHREAD_MUTEX_INITIALIZER;`);
  const source = `${C}${locks}\nvoid many(void) {\n${times(12, (i) => `if (coin(${i})) pthread_mutex_lock(&m${i});`)}\n}\n${LEAK}`;
  const { findings, notices, coverage } = await scanSources({ "a.c": source });
  assert.deepEqual(
    findings.map((finding) => finding.function),
    ["leak"],
  );
  assert.match(notices.find(({ kind }) => kind === "function-skipped").message, /'many'.*limit of 256 lock states/);
  assert.deepEqual([coverage.functions, coverage.functionsAnalyzed], [2, 1]);
});

test("a lock is followed up a call chain 10,000 deep", async () => {
  const chain = times(10_000, (i) => `static void f${i + 1}(struct box *b) { f${i}(b); }`);
  const source = `${C}static void f0(struct box *b) { pthread_mutex_lock(&b->mu); }\n${chain}
int top(struct box *b) { f10000(b); if (b->on) return -1; pthread_mutex_unlock(&b->mu); return 0; }`;
  const { findings } = await scanSources({ "a.c": source });
  assert.deepEqual(
    findings.map((finding) => [finding.rule, finding.function]),
    [["lock-leak", "top"]],
  );
});

test("a long cycle of recursion that locks on its way settles", async () => {
  const ring = times(
    300,
    (i) =>
      `void f${i}(struct box *b) { pthread_mutex_lock(&b->mu); pthread_mutex_unlock(&b->mu); if (b->next) f${(i + 1) % 300}(b->next); }`,
  );
  const { findings, coverage } = await scanSources({ "a.c": C + ring }, { rules: ["lock-leak", "double-lock"] });
  assert.deepEqual([findings, coverage.functionsAnalyzed], [[], 300]);
});

test("types and aliases that refer to themselves do no harm", async () => {
  const source = `#include <mutex>
struct A; struct B : A { B b; }; struct A : B {}; typedef X Y; typedef Y X; enum { P = Q, Q = P };
template <class T> struct Deep : Deep<Deep<T>> { Deep<T *> next; };
int get(int n) { return get(n); }
std::mutex mu;
void use(A a, X x, Deep<int> d) { A other; a.missing(x.y, d.next.next.z, P, get(1)); mu.lock(); mu.lock(); }`;
  const { findings, coverage } = await scanSources({ "a.cpp": source }, { rules: ["double-lock"] });
  assert.deepEqual([findings.length, coverage.functionsAnalyzed], [1, 2]);
});
