import assert from "node:assert/strict";
import { test } from "node:test";
import { clauses, remaining } from "./support.js";

const READINGS = {
  'capability("mutex")': ["lock-type"],
  reentrant_capability: ["lock-type recursive=true"],
  scoped_lockable: ["guard-type"],
  "__guarded_by__(m)": ["guarded-by lock=m"],
  "guarded_by(a, b)": ["guarded-by lock=a writesOnly=true", "guarded-by lock=b writesOnly=true"],
  "pt_guarded_by(m)": ["guarded-by lock=m pointee=true"],
  guarded_var: ["guarded-by"],
  'guarded_by("")': [],
  "requires_capability(a, !b)": ["requires lock=a mode=exclusive", "excludes lock=b mode=any"],
  "shared_locks_required(p->m)": ["requires lock=p->m mode=shared"],
  "acquire_capability()": ["acquires mode=exclusive"],
  "acquire_shared_capability(m)": ["acquires lock=m mode=shared"],
  release_capability: ["releases mode=exclusive"],
  "unlock_function(m)": ["releases lock=m mode=any"],
  "try_acquire_capability(true)": ["acquires mode=exclusive when=(return!=0)"],
  "shared_trylock_function(0, m)": ["acquires lock=m mode=shared when=(return==0)"],
  "assert_shared_capability(m)": ["asserts lock=m mode=shared"],
  "locks_excluded(m)": ["excludes lock=m mode=any"],
  "lock_returned(m)": ["returns-lock lock=m"],
  "acquired_after(a, b)": ["acquired-after locks=[a b]"],
  no_thread_safety_analysis: ["unchecked"],
  "guarded_by()": ["bad problem=needs a lock as its argument"],
};

for (const [attribute, expected] of Object.entries(READINGS)) {
  test(`reads ${attribute} in both syntaxes`, () => {
    assert.deepEqual(clauses(`void f() __attribute__((${attribute}));`), expected);
    assert.deepEqual(clauses(`[[clang::${attribute}]] void f();`), expected);
  });
}

test("other attributes in the list stay", () => {
  assert.equal(
    remaining("int a __attribute__((guarded_by(m), cleanup(f), guarded_var, unused, pt_guarded_var)), b[c[0]];"),
    "int a <leading> __attribute__ ( ( cleanup ( f ) , unused ) ) , b [ c [ 0 ] ] ;",
  );
  const other = "int a __attribute__ ( ( cleanup ( context ) ) ) ;";
  assert.equal(remaining(other), other);
});

test("the neighbours tell what an attribute belongs to", () => {
  assert.equal(
    remaining("class ABSL_LOCKABLE M { int a GUARDED_BY(m) = 0; void f() LOCKS_EXCLUDED(m) const; };"),
    "class <leading> M { int a <trailing> = 0 ; void f ( ) <trailing> const ; } ;",
  );
});

test("an undefined macro with a common name counts only on a declaration", () => {
  assert.deepEqual(clauses('class CAPABILITY("m") M { void f(int) RELEASE(); void g() const TSA_REQUIRES(m) {} };'), [
    "lock-type",
    "releases mode=exclusive",
    "requires lock=m mode=exclusive",
  ]);
  const other = "{ RELEASE(p); if (p) RELEASE(p); (void) ACQUIRE(p); struct LOCKABLE *l; x = RELEASE; }";
  assert.deepEqual(clauses(other), []);
});
