import assert from "node:assert/strict";
import { test } from "node:test";
import { clauses, remaining } from "./support.js";

const READINGS = {
  "MUTEX_PROTECTS_DATA(s::lock, s::{a b.{c d}} v.m)": "guarded-by data=[s::a s::b.c s::b.d :v.m] lock=s::lock",
  "RWLOCK_PROTECTS_DATA(rw, s : : a, b)": "guarded-by data=[s::a :b] lock=:rw",
  'SCHEME_PROTECTS_DATA("one owner", s)': "unprotected data=[:s]",
  "READ_ONLY_DATA(a b)": "read-only data=[:a :b]",
  "DATA_READABLE_WITHOUT_LOCK(a)": "readable-unlocked data=[:a]",
  "RWLOCK_COVERS_LOCKS(rw, a b)": "covers lock=:rw locks=[:a :b]",
  "LOCK_ORDER({s t}::lock)": "lock-order locks=[s::lock t::lock]",
  "MUTEX_ACQUIRED_AS_SIDE_EFFECT(&p->l)": "acquires lock=&p->l mode=exclusive",
  "READ_LOCK_ACQUIRED_AS_SIDE_EFFECT(s::l)": "acquires lock=s::l mode=shared",
  "LOCK_RELEASED_AS_SIDE_EFFECT(l)": "releases lock=l mode=any",
  "LOCK_UPGRADED_AS_SIDE_EFFECT(l)": "converts lock=l mode=exclusive",
  "LOCK_DOWNGRADED_AS_SIDE_EFFECT(l)": "converts lock=l mode=shared",
  COMPETING_THREADS_AS_SIDE_EFFECT: "sets-competing competing=true",
  NO_COMPETING_THREADS_NOW: "competing competing=false",
  "NOW_INVISIBLE_TO_OTHER_THREADS(*p, q->a)": "visible data=[*p q->a] visible=false",
  "ASSUMING_PROTECTED(p->a)": "assume-protected data=[p->a]",
  NOT_REACHED: "unreachable",
  "MUTEX_PROTECTS_DATA(l)": "bad problem=needs a lock and the data that it protects",
  "MUTEX_PROTECTS_DATA(a b, c)": "bad problem=takes one lock as its first argument",
  "READ_ONLY_DATA(p->x)": "bad problem=takes names such as 'variable.member' or 'tag::member', not expressions",
  "SCHEME_PROTECTS_DATA(a, b)": "bad problem=takes a string as its first argument",
  [`READ_ONLY_DATA(${"{a b c d}.".repeat(20)}x)`]: "bad problem=lists more than 10000 names",
};

for (const [note, expected] of Object.entries(READINGS)) {
  test(`reads ${note.slice(0, 60)}`, () => {
    const source = `void f() { _NOTE(${note}) g(); }`;
    assert.deepEqual(clauses(source), [expected]);
    assert.equal(remaining(source), "void f ( ) { <alone> g ( ) ; }");
  });
}

const NOTE = "NOTE(READ_ONLY_DATA(a))";

test("a note may stand where a declaration, a member or a block's item could", () => {
  for (const source of [NOTE, `int a; ${NOTE};`, `struct s { int a; ${NOTE} };`, `void f() { out: ${NOTE} g(); }`]) {
    assert.deepEqual(clauses(source), ["read-only data=[:a]"], source);
  }
});

test("a note anywhere else is bad", () => {
  for (const [source, problem] of [
    [`int f() { return 1 + ${NOTE} 2; }`, /inside an expression/],
    [`int ${NOTE} a;`, /inside an expression or a declaration/],
    [`int a[] = { ${NOTE} 1 };`, /inside an expression/],
    [`void f() { for (;${NOTE};) g(); }`, /header of a 'for'/],
    [`void f() { if (g(a)) ${NOTE} g(); }`, /without braces/],
    [`void f() { if (a) g(); else ${NOTE}; }`, /without braces/],
    ["struct s { NOTE(NOT_REACHED) };", /function's body/],
  ]) {
    assert.match(clauses(source)[0], problem, source);
  }
});

test("other tools' notes are dropped, and a project's own NOTE stays", () => {
  assert.equal(remaining("{ NOTE(OTHER_TOOL(a)) while (NOTE(CONSTCOND) 0); }"), "{ while ( 0 ) ; }");
  const own = '{ NOTE ( "started" ) ; play ( NOTE ( C4 ) , NOTE ) ; }';
  assert.equal(remaining(own), own);
});
