import assert from "node:assert/strict";
import { test } from "node:test";
import { clauses, lift, remaining } from "./support.js";

const READINGS = {
  "_Acquires_lock_(p->cs)": "acquires lock=p->cs mode=any",
  "_Acquires_shared_lock_(*l)": "acquires lock=*l mode=shared",
  "__acquires_exclusive_lock(l)": "acquires lock=l mode=exclusive",
  "_Acquires_nonreentrant_lock_(l)": "acquires lock=l mode=any nonReentrant=true",
  "_Releases_exclusive_lock_(this->l)": "releases lock=this->l mode=exclusive",
  "_Requires_lock_held_(((struct S *)p)->l[i + 1])": "requires lock=(S*)p->l[(i+1)] mode=any",
  "_Requires_lock_held_(static_cast<ns::S *>(p)->get())": "requires lock=(ns::S*)p->get() mode=any",
  "_Requires_lock_not_held_(Box<int>::l)": "excludes lock=Box::l mode=any",
  _Requires_no_locks_held_: "requires-no-locks",
  _No_competing_thread_: "single-threaded",
  "_Post_same_lock_(*return, p->l)": "same-lock alias=*return lock=p->l",
  "_Replaces_lock_(this->l, o.l)": "moves-lock from=o.l how=replace to=this->l",
  "_Function_ignore_lock_checking_(l)": "unchecked lock=l",
  "_Write_guarded_by_(l)": "guarded-by lock=l writesOnly=true",
  "_Guarded_by_(_Global_interlock_)": "interlocked",
  "_Has_lock_kind_(_Lock_kind_spin_lock_)": "lock-kind lockKind=spin recursive=false",
  "__has_lock_property(NON_REENTRANT)": "lock-kind lockKind=mutex recursive=false",
  "_Has_lock_level_(Outer)": "lock-level level=Outer",
  "_Success_(return >= 0x10L)": "success test=(return>=16)",
  "_When_(a, _Out_ _When_(_Old_(b) == 1, _Releases_lock_(l)))": "releases lock=l mode=any when=(a&&(b==1))",
  "_On_failure_(_Releases_lock_(l))": "releases lock=l mode=any outcome=failure",
  "_Always_(_Group_(_Acquires_lock_(l)))": "acquires lock=l mode=any outcome=always",
  "_At_(p->l, _Acquires_lock_(_Curr_))": "acquires lock=p->l mode=any",
  "_At_(*p, _Guarded_by_(l))": "guarded-by data=[*p] lock=l",
  "_Acquires_lock_(_Curr_->l)": "acquires lock=return->l mode=any",
  "_Acquires_lock_(*_Param_(2))": "acquires lock=*second mode=any",
  "_Acquires_lock_()": "bad problem=takes one argument",
  "_Acquires_lock_(p->)": "bad problem=has an argument that is not an expression",
  "_Has_lock_kind_(toString)": "bad problem=names the unknown lock kind 'toString'",
  "_When_(return, _Requires_lock_held_(l))":
    "bad problem=cannot test 'return' for _Requires_lock_held_, which must hold before the call",
};

for (const [annotation, expected] of Object.entries(READINGS)) {
  test(`reads ${annotation}`, () => {
    const source = `${annotation} int f(int first, L *second);`;
    assert.deepEqual(clauses(source), [expected]);
    assert.equal(remaining(source), "<leading> int f ( int first , L * second ) ;");
  });
}

test("a nested annotation keeps its own name", () => {
  const [clause] = lift("_When_(a, _Acquires_lock_(l)) int f();").annotations[0].clauses;
  assert.deepEqual([clause.spelling, clause.dialect], ["_Acquires_lock_", "sal"]);
});

test("a contract on a parameter moves to its function", () => {
  const source = "void f(int n, _Inout_ _Acquires_lock_(*_Curr_) LOCK *l, _Guarded_by_(*l) int *p);";
  assert.deepEqual(clauses(source), ["acquires lock=*l mode=any", "guarded-by lock=*l"]);
  assert.equal(remaining(source), "void f <trailing> ( int n , LOCK * l , <leading> int * p ) ;");
});

test("a statement stands alone, and stays the body of its if", () => {
  const source = "{ _Analysis_assume_lock_held_(l); if (a) _Analysis_assume_lock_released_(l); b(); }";
  assert.deepEqual(clauses(source), ["assume lock=l state=held", "assume lock=l state=released"]);
  assert.equal(remaining(source), "{ <alone> if ( a ) { <alone> } b ( ) ; }");
});

test("levels are declared at file scope", () => {
  const source = "_Create_lock_level_(A); _Lock_level_order_(A, B); int x;";
  assert.deepEqual(clauses(source), ["level-order first=A second=B"]);
  assert.equal(remaining(source), "<alone> int x ;");
});

test("other SAL is dropped, current and legacy", () => {
  assert.equal(
    remaining(`_Use_decl_annotations_ _IRQL_requires_max_(2) _When_(n > , _Check_return_) __drv_maxIRQL(1) int
      f(_In_ int n, _Out_writes_(n) char *a, __in int b, __out_ecount_opt(n) char *c);`),
    "int f ( int n , char * a , int b , char * c ) ;",
  );
});

test("names that only look like SAL stay", () => {
  const source = "_Bool f ( int __in , _Index_ * __out ) { return g ( __in , __out ) + __count ( 1 ) ; }";
  assert.equal(remaining(source), source);
});

test("deep nesting is a bad annotation, not a crash", () => {
  assert.match(clauses(`_Acquires_lock_(${"(".repeat(5000)}l${")".repeat(5000)}) int f();`)[0], /^bad .* 100 /);
  assert.match(clauses(`${"_Group_(".repeat(500)}${")".repeat(500)} int f();`)[0], /^bad .* 100 /);
});
