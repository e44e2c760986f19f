import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { columnOf, lineOf } from "../../src/ir/place.js";
import { checkBody, parse } from "./outline.js";

for (const language of ["c", "c++"] as const) {
  test(`${language}: prefix, postfix and conditional operators bind as the language says`, () => {
    checkBody(language, [
      ["*p++ = -a-- + !b[1].c;", "((*(++p)) = ((-(--a)) + (!b[1].c)))"],
      ["++a->b; (int)a->b++;", "(++a->b); ((++a->b) as int)"],
      ["a = b ? c : d ? e : g;", "(a = (b ? c : (d ? e : g)))"],
      ["x = a ?: b;", "(x = (a ?  : b))"],
      ["a = b += c, d;", "((a = (b += c)) , d)"],
      ["x = sizeof *p + sizeof(struct s) + 1.5;", "(x = ((? + ?) + ?))"],
    ]);
  });

  test(`${language}: random chains of binary operators follow the precedence table`, () => {
    const levels = ["* / %", "+ -", "<< >>", "<= >= >", "== !=", "&", "^", "|", "&&", "||"].map((l) => l.split(" "));
    const bracket = (operators: string[], first = 0): string => {
      if (operators.length === 0) return `v${first}`;
      const loosest = levels.findLast((level) => operators.some((each) => level.includes(each)))!;
      const split = operators.findLastIndex((each) => loosest.includes(each));
      const right = bracket(operators.slice(split + 1), first + split + 1);
      return `(${bracket(operators.slice(0, split), first)} ${operators[split]} ${right})`;
    };
    const chains = fc.array(fc.constantFrom(...levels.flat()), { maxLength: 8 });
    const property = fc.property(chains, (operators) => {
      const source = operators.map((operator, index) => ` ${operator} v${index + 1}`).join("");
      checkBody(language, [[`return v0${source};`, `return ${bracket(operators)}`]]);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test(`${language}: a name in parentheses is a cast when it is a type`, () => {
    checkBody(language, [
      ["g((T)x, (T)1, (T *)p, (const T)-1);", "g((x as T), (1 as T), (p as T*), ((-1) as const T))"],
      ["g((T)&x, (T)*p, (T)-1);", "g(((&x) as T), ((*p) as T), ((-1) as T))"],
      ["g((u32) - 1, (size_t)(x));", "g(((-1) as u32), (x as size_t))"],
      ["g((A) & B, (n) - 1, (n) * 2);", "g((A & B), (n - 1), (n * 2))"],
      ["int n; g((n)-1, (n)&m);", "let n: int; g((n - 1), (n & m))"],
      ["item *p; g((item)(x), (call)(x));", "let p: item*; g((x as item), call(x))"],
      ["g((void (*)(int))h, (n)++);", "g((h as callable void), (++n))"],
    ]);
  });
}

test("constants have their values", () => {
  checkBody("c++", [
    ["g(0x1Fu, 017, 0b11, 1'000ULL, 10i64);", "g(31, 15, 3, 1000, 10)"],
    ["g('a', '\\n', '\\0', L'\\x41');", "g(97, 10, 0, 65)"],
    ["g(true, false, NULL, nullptr);", "g(1, 0, 0, 0)"],
    ['g(1e3, .5, 5ms, "a" "b", "%" PRIu64 "\\n", R"(x)");', "g(?, ?, ?, ?, ?, ?)"],
  ]);
});

test("builtins that take types, or do not evaluate their arguments", () => {
  checkBody("c", [
    ["p = va_arg(ap, char *);", "(p = (? as char*))"],
    ["g(offsetof(struct s, a.b), __builtin_constant_p(lock()));", "g(?, ?)"],
    ["_Generic(a, int: one, default: other)(a);", "other(a)"],
    ["_Generic(a, int: one, long: two)(a);", "?(a)"],
    ["__builtin_choose_expr(0, a, b); __builtin_choose_expr(c, a, b);", "b; (c ? a : b)"],
    ["entry(p, struct job, link);", "entry(p, ?, link)"],
  ]);
});

test("GNU expressions and initializer lists", () => {
  checkBody("c", [
    ["x = __extension__ ({ int y = 1; y; });", "(x = ({let y: int = 1; y}))"],
    ["p = &&out;", "(p = ?)"],
    ["g((struct s){ .a.b = 1, [2 ... 3] = 4, c: 5, { 6 }, });", "g(tagged s{b: 1, 4, c: 5, {6}})"],
  ]);
});

test("angle brackets are template arguments or comparisons", () => {
  checkBody("c++", [
    ["x = make<A, B<C>>(y);", "(x = make<A, B<C>>(y))"],
    ["p->template get<0>(); p.as<int>();", "p->get<?>(); p.as<int>()"],
    ["g(a < b, c > d);", "g((a < b), (c > d))"],
    ["x = a < b && c > (d);", "(x = ((a < b) && (c > d)))"],
    ["int a; x = a < b > (c);", "let a: int; (x = ((a < b) > c))"],
    ["x = i < n >> 1;", "(x = (i < (n >> 1)))"],
  ]);
});

test("C++ expressions", () => {
  checkBody("c++", [
    ["p = static_cast<const T *>(q); n = int(x);", "(p = (q as const T*)); (n = (x as int))"],
    ["p = new (room) T(1); q = new (std::nothrow) int[n];", "(p = new T(1) at room); (q = new int[]())"],
    ["delete[] p; ::delete q;", "delete(p); delete(q)"],
    ["x = a ? throw E() : b; throw;", "(x = (a ? throw(E()) : b)); throw()"],
    ["co_await a.b(); co_yield x + 1; co_return y;", "suspend(a.b()); suspend((x + 1)); return y"],
    ["x = not a and b;", "(x = ((!a) && b))"],
    ["p->~T(); a.operator=(b); (p->*m)(); ::g();", "p->~T(); a.operator=(b); (p ->* m)(); ::g()"],
    ["g(forward<A>(a)...); return {1, T{2}};", "g((...forward<A>(a))); return {1, T{2}}"],
  ]);
});

test("lambdas", () => {
  checkBody("c++", [
    ["g([]() -> P<A, B> & {});", "g([](): P<A, B>& {})"],
    ["g([] {});", "g([]() {})"],
    ["g([&, a, b = h(1, 2)](int n) mutable -> T * { n++; });", "g([&, a, b = h(1, 2)](n: int): T* {(++n)})"],
    ["g([=, &a, this] {}, [*this]<class T>(T t) {}());", "g([=, &a, &this]() {}, [this](t: T) {}())"],
  ]);
});

test("an expression is at its first token, and a member at its name", () => {
  const [declared] = parse("int x =\n  (a).\n    b(1);").declarations;
  assert.ok(declared.kind === "variable" && declared.init?.kind === "call");
  const places = [declared, declared.init, declared.init.callee].map(({ at }) => [lineOf(at), columnOf(at)]);
  assert.deepEqual(places, [
    [1, 5],
    [2, 3],
    [3, 5],
  ]);
});
