import { test } from "node:test";
import { checkBody, checkFile } from "./outline.js";

test("branches, loops and jumps", () => {
  checkBody("c", [
    ["if (a) if (b) x(); else y();", "if a if b x() else y()"],
    ["if (a) ; else if (b) x(); else { y(); }", "if a {} else if b x() else {y()}"],
    ["for (int i = 0; i < n; i++) continue;", "loop [let i: int = 0; (i < n); (++i)] continue"],
    ["for (;;) break; while (a); do x(); while (0);", "loop [; ; ] break; loop [; a; ] {}; do [; 0; ] x()"],
    ["switch (a) { case 1: case 2 ... 4: x(); default: ; }", "switch a {case 1; case 2...; x(); default}"],
    ["switch (a) case b ? 1 : 2: x();", "switch a {case (b ? 1 : 2); x()}"],
    ["goto out; goto *p; out: return; end:", "goto out; goto ?; out:; return; end:"],
  ]);
});

test("conditions that declare", () => {
  checkBody("c++", [
    ["if (auto p = g(); p) x(); else y();", "{let p: auto = g(); if p x() else y()}"],
    ["if (Guard g{m}) x();", "{let g: Guard = {m}; if g x()}"],
    ["if (a * b) x(); if constexpr (c && d) y();", "if (a * b) x(); if (c && d) y()"],
    ["switch (int n = g()) {}", "{let n: int = g(); switch n {}}"],
    ["while (T *p = next()) x();", "loop [let p: T*; (p = next()); ] x()"],
    ["for (auto &[k, v] : map) x();", "each [k, v]: auto& in map x()"],
    ["for (Guard g(m); int n : {1, 2}) x();", "{let g: Guard(m); each n: int in {1, 2} x()}"],
  ]);
});

test("a named guard is a variable, and an unnamed one an expression", () => {
  checkBody("c++", [
    ["Guard g(m);", "let g: Guard(m)"],
    ["Guard g(M), h{*p};", "let g: Guard(M), h: Guard = {(*p)}"],
    ["std::lock_guard<std::mutex> g(Registry::lock());", "let g: std::lock_guard<std::mutex>(Registry::lock())"],
    ["Guard(m); Guard{m};", "Guard(m); Guard{m}"],
    ["std::unique_lock<std::mutex>(m);", "std::unique_lock<std::mutex>(m)"],
    ["Guard g(); int h(int);", "let g(): Guard; let h(: int): int"],
  ]);
});

test("a statement is a declaration or an expression", () => {
  checkBody("c++", [
    ["a * b; T &r = x;", "let b: a*; let r: T& = x"],
    ["int a; a * b;", "let a: int; (a * b)"],
    ["ok && unlock(m);", "(ok && unlock(m))"],
    ["T (*call)(int) = g;", "let call: callable T = g"],
    ["row(*p)[1] = 0;", "(row((*p))[1] = 0)"],
    ["using U = T; U u;", "let alias U = T; let u: U"],
  ]);
});

test("exceptions of C++, MSVC and C++/CLI", () => {
  checkBody("c++", [
    ["try { a(); } catch (const E &e) { b(); } catch (...) {}", "try {a()} catch e: const E& {b()} catch {}"],
    ["try { a(); } finally { b(); }", "try {a()} finally {b()}"],
  ]);
  checkBody("c", [
    ["__try { __leave; } __finally { b(); }", "try {leave} finally {b()}"],
    ["__try { a(); } __except (filter()) { b(); }", "try {a()} catch {b()}"],
  ]);
  checkFile("c++", [["A::A() try : x(1) {} catch (...) { b(); }", "A::A(): void x(1) {try {} catch {b()}}"]]);
});

test("assembly keeps its jumps and the variables that it sets", () => {
  checkBody("c", [
    ['asm volatile("" : "=r"(x), "+m"(n), "=r"(p->y) : "r"(z) : "memory");', "(x = ?)"],
    ['__asm__ goto("" :::: yes); yes:;', "if ? goto yes; yes:"],
    ["__asm { mov eax, 1 }\n __asm int 3\n a();", "a()"],
  ]);
});

test("OpenMP pragmas govern the next statement, or stand alone", () => {
  checkBody("c", [
    ["__pragma(omp critical(name)) n++; x();", "omp critical(name) (++n); x()"],
    ["__pragma(omp parallel) __pragma(omp single) { x(); }", "omp parallel omp single {x()}"],
    ["__pragma(omp barrier) x();", "omp barrier; x()"],
  ]);
});

test("unknown macros as statements and as heads of statements", () => {
  checkBody("c", [
    ["list_for_each(p, head) if (p) x();", "loop [; list_for_each(p, head); ] if p x()"],
    ["for_each_cpu(n)\n *p = 0;", "loop [; for_each_cpu(n); ] ((*p) = 0)"],
    ["do x(); while_each_thread(a, b);", "do [; while_each_thread(a, b); ] x()"],
    ["WITH(a) { x(); }", "{WITH(a); {x()}}"],
    ["SCAN(a) { if (b) break; }", "loop [; SCAN(a); ] {if b break}"],
    ["TRACE(a)\n x(); TRACE(b)", "TRACE(a); x(); TRACE(b)"],
    ["BEGIN_ALLOW_THREADS\n x(a);\n END_ALLOW_THREADS\n", "x(a)"],
    ["STACK_OF(X) *all = 0;", "let all: STACK_OF* = 0"],
    ["g(BAD_CAST name);", "g(name)"],
    ["TRY { a(); } CATCH(E, e) { b(); }", "try {a()} catch {b()}"],
    ["CHECK(a, <=, b);", "CHECK(a, ?, b)"],
  ]);
});

test("the loops and keywords of Qt and C++/CLI", () => {
  checkBody("c++", [
    ["foreach (const QString &s, all) x(s);", "each s: const QString& in all x(s)"],
    ["forever { emit done(); Q_EMIT done(); }", "loop [; ; ] {done(); done()}"],
    ["for each (String^ s in all) x(%s);", "each s: String* in all x((&s))"],
    ["Object^ o = gcnew Object();", "let o: Object* = new Object()"],
  ]);
});
