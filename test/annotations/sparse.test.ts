import assert from "node:assert/strict";
import { test } from "node:test";
import { clauses, lift, remaining } from "./support.js";

const READINGS = {
  "__acquires(&p->l)": ["acquires lock=&p->l mode=any"],
  "__releases_shared(l)": ["releases lock=l mode=shared"],
  "__must_hold(l)": ["requires lock=l mode=any"],
  "__must_not_hold(l)": ["excludes lock=l mode=any"],
  "__cond_acquires(l)": ["may-acquire lock=l"],
  "__cond_acquires(0, l)": ["acquires lock=l mode=any when=(return==0)"],
  "__cond_acquires(nonnull, l)": ["acquires lock=l mode=any when=(return!=0)"],
  "__attribute__((context(l, 1, 0)))": ["releases lock=l mode=any"],
  "__attribute__((context(l, 0, -1)))": ["may-acquire lock=l"],
  "__context_unsafe(why not)": ["unchecked"],
  "__acquires(no such thing)": [],
  "__releases(&p->l) __acquires(p->l) __acquires(q)": ["acquires lock=q mode=any"],
};

for (const [annotation, expected] of Object.entries(READINGS)) {
  test(`reads ${annotation}`, () => {
    const source = `void f() ${annotation} {}`;
    assert.deepEqual(clauses(source), expected);
    assert.equal(lift(source).tokens.text.join(""), "voidf(){}");
  });
}

test("statements adjust the count, and functions with their names stay", () => {
  assert.deepEqual(clauses("{ __acquire(l); __context__(l, -1); }"), [
    "assume lock=l state=acquired",
    "assume lock=l state=released",
  ]);
  const functions = "void __release ( T * p ) ; void f ( ) { p -> __release ( q ) ; __release_shared ( ) ; }";
  assert.equal(remaining(functions), functions);
});

test("__cond_lock holds the lock where its condition is true", () => {
  const source = "x = __cond_lock(l, take(l));";
  assert.equal(remaining(source), "x = ( ( take ( l ) ) ? ( { <alone> 1 ; } ) : 0 ) ;");
  assert.deepEqual(clauses(source), ["assume lock=l state=held"]);
});

test("__guarded_by is SAL before a declaration and Clang's after it", () => {
  const { annotations } = lift("struct s { __guarded_by(l) int a; int b __guarded_by(&l); };");
  assert.deepEqual(
    annotations.map(({ placement, clauses }) => [placement, clauses[0].dialect]),
    [
      ["leading", "sal"],
      ["trailing", "clang"],
    ],
  );
});
