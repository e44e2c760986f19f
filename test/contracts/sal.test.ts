// Each SAL annotation, with a defect and a correct twin.
import { testVariants } from "../support/variants.js";

const HEAD = `#include <windows.h>
  #define enter EnterCriticalSection
  #define leave LeaveCriticalSection
  typedef struct Q { CRITICAL_SECTION cs; SRWLOCK rw; int n; } Q;
  extern CRITICAL_SECTION g, h;`;

testVariants("a.c", HEAD, {
  "_Acquires_lock_ and _Releases_lock_ bind callers without a body": `
    _Acquires_lock_(q->cs) void take(Q *q); _Releases_lock_(q->cs) void give(Q *q);
    void good(Q *q) { take(q); give(q); }
    void leak(Q *q) {
      take(q); // expect: lock-leak
      if (q->n) return;
      give(q);
    }
    void twice(Q *q) { take(q); give(q);
      give(q); } // expect: unheld-release`,
  "a body is checked against the declaration in its header": {
    "q.h":
      "_Acquires_lock_(q->cs) void take(Q *q); _Acquires_lock_(p->cs) void take2(Q *p); _Releases_lock_(q->cs) void give(Q *q);",
    "q.c": `#include "q.h"
      _Use_decl_annotations_ void take(Q *other) { enter(&other->cs); }
      _Use_decl_annotations_ void take2(Q *q) {
        if (q->n) return; // expect: missing-acquire
        enter(&q->cs);
      }
      _Use_decl_annotations_ void give(Q *q) {
        if (q->n) return; // expect: lock-leak
        leave(&q->cs);
      }`,
  },
  "the exclusive and shared forms": `
    _Acquires_exclusive_lock_(q->rw) void wr(Q *q); _Releases_exclusive_lock_(q->rw) void unwr(Q *q);
    _Acquires_shared_lock_(q->rw) void rd(Q *q); _Releases_shared_lock_(q->rw) void unrd(Q *q);
    _Requires_exclusive_lock_held_(q->rw) void put(Q *q); _Requires_shared_lock_held_(q->rw) void get(Q *q);
    void good(Q *q) { wr(q); put(q); get(q); unwr(q); rd(q); get(q); unrd(q); }
    void weak(Q *q) { rd(q); put(q); unrd(q); } // expect: lock-required
    void none(Q *q) { get(q); } // expect: lock-required
    void mixed(Q *q) { rd(q); unwr(q); } // expect: release-mode-mismatch`,
  "a body that takes shared what it promises exclusive": `
    _Acquires_exclusive_lock_(q->rw) void good(Q *q) { AcquireSRWLockExclusive(&q->rw); }
    _Acquires_exclusive_lock_(q->rw) void bad(Q *q) { AcquireSRWLockShared(&q->rw); } // expect: missing-acquire`,
  "the nonreentrant forms": `
    _Acquires_nonreentrant_lock_(*l) void spin(long *l); _Releases_nonreentrant_lock_(*l) void unspin(long *l);
    _Acquires_lock_(*l) void count(long *l); _Releases_lock_(*l) void uncount(long *l);
    long a, b;
    void good(void) { count(&a); count(&a); uncount(&a); uncount(&a); spin(&b); unspin(&b); }
    void bad(void) { spin(&b);
      spin(&b); // expect: double-lock
      unspin(&b); unspin(&b); }`,
  "a caller that lacks the lock which its callee releases": `
    _Releases_lock_(q->cs) void give(Q *q) { leave(&q->cs); }
    void good(Q *q) { enter(&q->cs); give(q); }
    void bad(Q *q) { if (q->n) enter(&q->cs);
      give(q); } // expect: unheld-release`,
  "a root that only calls a releasing function": `
    static CRITICAL_SECTION own;
    _Releases_lock_(own) static void give(void) { leave(&own); }
    void good(void) { InitializeCriticalSection(&own); enter(&own); give(); }
    void bad(void) { give(); } // expect: unheld-release`,
  _Requires_lock_held_: `
    _Requires_lock_held_(q->cs) void push(Q *q);
    _Requires_lock_held_(q->cs) void passes(Q *q) { push(q); }
    void good(Q *q) { enter(&q->cs); passes(q); leave(&q->cs); }
    void other(Q *q, Q *r) { enter(&r->cs); push(q); leave(&r->cs); } // expect: lock-required
    _Requires_lock_held_(q->cs) void drops(Q *q) { leave(&q->cs); } // expect: missing-acquire
    _Requires_lock_held_(q->cs) void cycles(Q *q) { leave(&q->cs); enter(&q->cs); }`,
  "_Requires_lock_not_held_ and _Requires_no_locks_held_": `
    _Requires_lock_not_held_(g) void apart(void); _Requires_no_locks_held_ void alone(void);
    void good(void) { enter(&h); apart(); leave(&h); alone(); }
    void bad(void) { enter(&g);
      apart(); // expect: lock-excluded
      alone(); // expect: no-locks-allowed
      leave(&g); }`,
  _No_competing_thread_: `
    _Guarded_by_(g) int v; _Requires_lock_held_(g) void need(void);
    _No_competing_thread_ void good(void) { v = 1; need(); }
    void bad(void) { v = 1; } // expect: guarded-access`,
  _Post_same_lock_: `
    typedef struct View { CRITICAL_SECTION *cs; } View;
    _Post_same_lock_(*return, q->cs) CRITICAL_SECTION *lock_of(Q *q);
    _Post_same_lock_(*v->cs, q->cs) void attach(View *v, Q *q);
    _Requires_lock_held_(q->cs) void push(Q *q);
    void good(Q *q) { CRITICAL_SECTION *l = lock_of(q); enter(l); push(q); leave(l); }
    void viewed(Q *q, View *v) { attach(v, q); enter(v->cs); push(q); leave(v->cs); }
    void bad(Q *q, Q *r) { CRITICAL_SECTION *l = lock_of(r); enter(l); push(q); leave(l); } // expect: lock-required`,
  "_Function_ignore_lock_checking_ and its statement form": `
    _Guarded_by_(g) int v; _Guarded_by_(h) int w;
    _Function_ignore_lock_checking_(g) void one(void) { v++;
      w++; } // expect: guarded-access
    void two(void) { _Analysis_suppress_lock_checking_(g); v++;
      w++; } // expect: guarded-access`,
  "_Guarded_by_ and _Write_guarded_by_": `
    typedef struct T { _Guarded_by_(cs) int a; _Write_guarded_by_(cs) int b; _Guarded_by_(g) int c[4]; CRITICAL_SECTION cs; } T;
    int good(T *t) { enter(&t->cs); t->a = t->b = 1; leave(&t->cs); enter(&g); t->c[1] = 0; leave(&g); return t->b; }
    int read(T *t) { return t->a; } // expect: guarded-access
    void write(T *t) { t->b = 2; } // expect: guarded-access
    void wrong(T *t) { enter(&t->cs); t->c[0]++; leave(&t->cs); } // expect: guarded-access`,
  "_Guarded_by_ on a parameter": `
    void good(_Guarded_by_(g) int *p) { enter(&g); *p = 1; leave(&g); }
    void bad(_Guarded_by_(g) int *p) { *p = 1; } // expect: guarded-access`,
  "_Interlocked_ and _Interlocked_operand_": `
    _Interlocked_ volatile LONG refs; void bump(_Interlocked_operand_ volatile LONG *p);
    static void plain(volatile LONG *p) { ++*p; }
    void good(void) { InterlockedIncrement(&refs); bump(&refs); }
    void bad(void) { refs++; } // expect: interlocked-access
    void through(void) { plain(&refs); } // expect: interlocked-access
    void operand(_Interlocked_operand_ volatile LONG *p) { InterlockedIncrement(p); }
    void no_operand(_Interlocked_operand_ volatile LONG *p) { *p += 1; } // expect: interlocked-access`,
  _Has_lock_kind_: `
    _Has_lock_kind_(_Lock_kind_mutex_) HANDLE m; _Has_lock_kind_(_Lock_kind_event_) HANDLE e;
    _Has_lock_kind_(_Lock_kind_semaphore_) HANDLE s; _Has_lock_kind_(_Lock_kind_spin_lock_) long spin;
    _Has_lock_kind_(_Lock_kind_critical_section_) long counted;
    _Has_lock_kind_(_Lock_kind_latch_) HANDLE odd; // expect: bad-annotation
    _Acquires_lock_(*l) void take(long *l); _Releases_lock_(*l) void give(long *l);
    void good(void) { WaitForSingleObject(e, INFINITE); WaitForSingleObject(s, INFINITE); }
    void nests(void) { take(&counted); take(&counted); give(&counted); give(&counted); }
    void leak(int x) { WaitForSingleObject(m, INFINITE); if (x) return; ReleaseMutex(m); } // expect: lock-leak
    void twice(void) { take(&spin); take(&spin); give(&spin); give(&spin); } // expect: double-lock`,
  "lock levels": `
    _Create_lock_level_(Outer); _Create_lock_level_(Inner); _Lock_level_order_(Outer, Inner);
    _Has_lock_level_(Outer) extern CRITICAL_SECTION a; _Has_lock_level_(Inner) extern CRITICAL_SECTION b;
    void good(void) { enter(&a); enter(&b); leave(&b); leave(&a); }
    void bad(void) { enter(&b); enter(&a); leave(&a); leave(&b); } // expect: lock-order-violation`,
  "the _Analysis_assume_ statements": `
    _Guarded_by_(g) int v; void magic(void); _Requires_lock_not_held_(g) void apart(void);
    void held(void) { _Analysis_assume_lock_held_(g); v++; }
    void acquired(void) { magic(); _Analysis_assume_lock_acquired_(g); v++; leave(&g); }
    void released(void) { enter(&g); magic(); _Analysis_assume_lock_released_(g); apart();
      v++; } // expect: guarded-access
    void not_held(void) { enter(&g); magic(); _Analysis_assume_lock_not_held_(g); apart();
      v++; } // expect: guarded-access
    void same(Q *q) { _Analysis_assume_same_lock_(q->cs, g); enter(&q->cs); v++; leave(&q->cs); }
    void different(Q *q) { enter(&q->cs); v++; leave(&q->cs); } // expect: guarded-access`,
  "the regions": `
    _Guarded_by_(g) int v; _Interlocked_ LONG refs; _Requires_lock_held_(g) void need(void);
    void benign(void) {
      _Benign_race_begin_
      v++; refs++;
      need(); // expect: lock-required
      _Benign_race_end_
      v++; // expect: guarded-access
    }
    void alone(void) {
      _No_competing_thread_begin_
      v++; need();
      _No_competing_thread_end_
      need(); // expect: lock-required
    }`,
  "pseudo-locks": `
    _Acquires_lock_(_Global_critical_region_) void region(void); _Releases_lock_(_Global_critical_region_) void unregion(void);
    _Requires_lock_held_(_Global_critical_region_) void inside(void);
    _Requires_lock_not_held_(_Global_cancel_spin_lock_) void complete(void);
    _Acquires_nonreentrant_lock_(_Global_cancel_spin_lock_) void cancel(void);
    _Releases_nonreentrant_lock_(_Global_cancel_spin_lock_) void uncancel(void);
    _Requires_lock_held_(_Global_priority_region_) void urgent(void);
    _Guarded_by_(_Global_interlock_) LONG refs;
    void good(void) { region(); inside(); unregion(); cancel(); uncancel(); complete(); InterlockedIncrement(&refs); }
    void outside(void) { inside(); } // expect: lock-required
    void calm(void) { urgent(); } // expect: lock-required
    void early(void) { cancel(); complete(); uncancel(); } // expect: lock-excluded
    void plain(void) { refs++; } // expect: interlocked-access`,
  "_When_ on a result": `
    _When_(return != 0, _Acquires_lock_(q->cs)) BOOL attempt(Q *q) { return TryEnterCriticalSection(&q->cs); }
    _When_(return != 0, _Acquires_lock_(q->cs)) BOOL liar(Q *q) {
      if (q->n) return TRUE; // expect: missing-acquire
      return TryEnterCriticalSection(&q->cs);
    }
    _When_(return != 0, _Acquires_lock_(q->cs)) BOOL keeper(Q *q) {
      enter(&q->cs); // expect: lock-leak
      if (q->n) return FALSE;
      return TRUE;
    }
    void good(Q *q) { if (attempt(q)) leave(&q->cs); }
    void bad(Q *q) { attempt(q); leave(&q->cs); } // expect: unheld-release`,
  "_When_ on a parameter": `
    _When_(locked, _Requires_lock_held_(q->cs)) _When_(!locked, _Requires_lock_not_held_(q->cs)) void put(Q *q, BOOL locked);
    void good(Q *q) { put(q, FALSE); enter(&q->cs); put(q, TRUE); leave(&q->cs); }
    void lacks(Q *q) { put(q, TRUE); } // expect: lock-required
    void holds(Q *q) { enter(&q->cs); put(q, FALSE); leave(&q->cs); } // expect: lock-excluded
    _When_(_Old_(lock) != 0, _Acquires_lock_(q->cs)) void maybe(Q *q, int lock) { if (lock) enter(&q->cs); }
    void chosen(Q *q) { maybe(q, 0); maybe(q, 1); leave(&q->cs); }`,
  "a body with a conditional requirement": `
    _Guarded_by_(g) int v;
    _When_(locked, _Requires_lock_held_(g)) void bump(int locked) { if (!locked) enter(&g); v++; if (!locked) leave(&g); }
    void good(void) { bump(0); enter(&g); bump(1); leave(&g); }
    void bad(void) { bump(1); } // expect: lock-required`,
  "_Success_, _On_failure_ and _Always_": `
    _Success_(return == 0) _Acquires_lock_(g) int open_it(void);
    _Success_(return == 0) _On_failure_(_Releases_lock_(g)) int step(void);
    _Success_(return == 0) _Always_(_Releases_lock_(g)) int close_it(void);
    void good(void) { if (open_it() != 0) return; if (step() != 0) return; close_it(); }
    void untested(void) { open_it(); leave(&g); } // expect: unheld-release
    void failed(void) { enter(&g); step(); leave(&g); } // expect: unheld-release
    void closed(void) { enter(&g); if (close_it()) leave(&g); } // expect: unheld-release`,
  "_Return_type_success_, HRESULT and NTSTATUS": `
    typedef _Return_type_success_(return == 1) int Status;
    _Acquires_lock_(g) Status one(void); _Acquires_lock_(g) HRESULT two(void); _Acquires_lock_(g) NTSTATUS three(void);
    void good(void) { if (one() == 1) leave(&g); if (SUCCEEDED(two())) leave(&g); if (three() >= 0) leave(&g); }
    void bad1(void) { one(); leave(&g); } // expect: unheld-release
    void bad2(void) { if (FAILED(two())) leave(&g); else leave(&g); } // expect: unheld-release
    void bad3(void) { three(); leave(&g); } // expect: unheld-release
    _Acquires_lock_(g) HRESULT body(int x) { if (x) return E_FAIL; enter(&g); return S_OK; }`,
  "_At_, _Group_ and a contract on a parameter": `
    _At_(q->cs, _Requires_lock_held_(_Curr_)) void at(Q *q);
    _Group_(_Requires_lock_held_(g) _Requires_lock_not_held_(h)) void grouped(void);
    void param(_Requires_lock_held_(*_Curr_) CRITICAL_SECTION *l);
    void good(Q *q) { enter(&q->cs); at(q); leave(&q->cs); enter(&g); grouped(); param(&g); leave(&g); }
    void bad(Q *q) {
      at(q); // expect: lock-required
      param(&g); // expect: lock-required
      enter(&h); grouped(); leave(&h); // expect: lock-required, lock-excluded
    }`,
  "the legacy names on functions": `
    __acquires_lock(g) void take(void); __releases_lock(g) void give(void); __requires_lock_held(g) void need(void);
    __acquires_shared_lock(q->rw) void rd(Q *q); __releases_shared_lock(q->rw) void unrd(Q *q);
    __acquires_exclusive_lock(q->rw) void wr(Q *q); __releases_exclusive_lock(q->rw) void unwr(Q *q);
    __requires_exclusive_lock_held(q->rw) void put(Q *q); __requires_shared_lock_held(q->rw) void get(Q *q);
    __requires_lock_not_held(g) void apart(void); __requires_no_locks_held void alone(void);
    __no_competing_thread void early(void) { need(); }
    __function_ignore_lock_checking(g) void ignored(void) { need(); }
    void quiet(void) { __analysis_suppress_lock_checking(g); need(); }
    void good(Q *q) { take(); need(); give(); apart(); alone(); wr(q); put(q); unwr(q); rd(q); get(q); unrd(q); }
    void assumed(void) { __analysis_assume_lock_acquired(g); need(); __analysis_assume_lock_released(g);
      need(); } // expect: lock-required
    void bad(Q *q) {
      get(q); // expect: lock-required
      rd(q); put(q); unrd(q); // expect: lock-required
      take(); apart(); alone(); give(); // expect: lock-excluded, no-locks-allowed
    }`,
  "the legacy names on data": `
    __guarded_by(g) int a; __write_guarded_by(g) int b; __interlocked LONG c;
    __declare_lock_level(One); __declare_lock_level(Two); __lock_level_order(One, Two);
    __has_lock_level(One) extern CRITICAL_SECTION x; __has_lock_level(Two) extern CRITICAL_SECTION y;
    __has_lock_property(MUTEX) HANDLE m; __has_lock_property(EVENT) HANDLE e;
    int good(void) {
      BENIGN_RACE_BEGIN
      a++;
      BENIGN_RACE_END
      NO_COMPETING_THREAD_BEGIN
      b++;
      NO_COMPETING_THREAD_END
      WaitForSingleObject(e, INFINITE);
      return b;
    }
    void bad(int z) {
      a++; // expect: guarded-access
      b++; // expect: guarded-access
      c++; // expect: interlocked-access
      enter(&y); enter(&x); leave(&x); leave(&y); // expect: lock-order-violation
      WaitForSingleObject(m, INFINITE); if (z) return; ReleaseMutex(m); // expect: lock-leak
    }`,
  "pragmas silence their numbers only": `
    _Requires_lock_held_(g) void need(void);
    #define QUIET __pragma(warning(suppress: 26110))
    void f(void) {
      #pragma warning(suppress: 26110)
      need();
      #pragma prefast(suppress: 26110, "startup")
      need();
      QUIET need();

      #pragma warning(suppress: 26100)
      need(); // expect: lock-required
      #pragma warning(push)
      #pragma warning(disable: 26110)
      need();
      #pragma warning(pop)
      need(); // expect: lock-required
    }`,
});

const SMART = `${HEAD}
  _Requires_lock_held_(g) void need();
  class Hold {
  public:
    Hold();
    _Acquires_lock_(this->cs) _Post_same_lock_(this->cs, *l) explicit Hold(CRITICAL_SECTION *l);
    _Moves_lock_(this->cs, other.cs) Hold(Hold &&other);
    _Replaces_lock_(this->cs, other.cs) Hold &operator=(Hold &&other);
    _Swaps_locks_(this->cs, other.cs) void swap(Hold &other);
    _Detaches_lock_(*return, this->cs) CRITICAL_SECTION *detach();
    _Releases_lock_(this->cs) ~Hold();
  private:
    CRITICAL_SECTION *cs;
  };`;

testVariants("a.cpp", SMART, {
  "a guard that is known by its annotations alone": `
    void good() { Hold a(&g); need(); }
    void bad() { { Hold a(&g); } need(); } // expect: lock-required
    void wrong() { Hold a(&h); need(); } // expect: lock-required
    void unnamed() { Hold{&g}; } // expect: unnamed-guard`,
  _Moves_lock_: `
    void good() { Hold a(&g); Hold b(std::move(a)); need(); }
    void bad() { Hold a(&g); { Hold b(std::move(a)); } need(); } // expect: lock-required`,
  _Replaces_lock_: `
    void good() { Hold a; { Hold b(&g); a = std::move(b); } need(); }
    void bad() { Hold a; { Hold b(&h); a = std::move(b); } need(); } // expect: lock-required`,
  _Swaps_locks_: `
    void good() { Hold a(&g); { Hold b(&h); a.swap(b); a.swap(b); } need(); }
    void bad() { Hold a(&g); { Hold b(&h); a.swap(b); } need(); } // expect: lock-required`,
  _Detaches_lock_: `
    void good() { CRITICAL_SECTION *l; { Hold a(&g); l = a.detach(); } need(); leave(l); }
    void bad() { Hold a(&g); leave(a.detach()); need(); } // expect: lock-required`,
  "the smart-lock assumptions": `
    void good() { std::unique_lock<std::mutex> a; _Analysis_assume_smart_lock_acquired_(g); need(); _Analysis_assume_smart_lock_released_(g); }
    void bad() { enter(&g); _Analysis_assume_smart_lock_released_(g); need(); } // expect: lock-required`,
  "members, and gsl::suppress": `
    class Box {
      _Requires_lock_held_(this->cs) void grow() { size++; }
      CRITICAL_SECTION cs; _Guarded_by_(cs) int size;
    public:
      Box() { InitializeCriticalSection(&cs); size = 0; }
      void good() { Hold a(&cs); grow(); }
      void bad() { grow(); } // expect: lock-required
      void quiet() { [[gsl::suppress("26110")]] { grow(); } }
    };`,
});

testVariants(
  "a.c",
  HEAD,
  {
    "the msvc profile reports side effects that no annotation states": `
    void take(Q *q) { enter(&q->cs); } // expect: undeclared-lock-effect
    void give(Q *q) { leave(&q->cs); } // expect: undeclared-lock-effect
    _Acquires_lock_(q->cs) void declared(Q *q) { enter(&q->cs); }
    _Guarded_by_(g) int v;
    void use(Q *q) { take(q); give(q); declared(q); give(q);
      v++; } // expect: guarded-access
    void outside_the_profile(Q *q) { DeleteCriticalSection(&q->cs); enter(&q->cs); leave(&q->cs); }`,
  },
  { profile: "msvc" },
);
