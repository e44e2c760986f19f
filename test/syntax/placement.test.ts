import { test } from "node:test";
import { checkBody, checkFile } from "./outline.js";

const guarded = "__attribute__((guarded_by(m)))";

test("a leading annotation goes to the function, parameter or field that follows", () => {
  checkFile("c", [
    ["_Acquires_lock_(m) void f(); void g();", "f(): void @acquires; g(): void"],
    ["void f(int a, _Interlocked_operand_ long *b);", "f(a: int, b: long* @interlocked-operand): void"],
    ["struct s { _Guarded_by_(m) int a, b; int c; };", "record s {a: int @guarded-by; b: int @guarded-by; c: int}"],
    ["typedef _Return_type_success_(return == 0) int R;", "alias R = int @success"],
  ]);
});

test("a trailing attribute goes to its own declarator, class or lambda", () => {
  checkFile("c++", [
    [`int a ${guarded} = 1, b, c ${guarded};`, "a: int @guarded-by = 1; b: int; c: int @guarded-by"],
    ["void f() __attribute__((requires_capability(m))) {}", "f(): void @requires {}"],
    ['class __attribute__((capability("mutex"))) M { int n; };', "record M @lock-type {n: int}"],
    ["auto f = [](int n) __attribute__((requires_capability(m))) {};", "f: auto = [](n: int) @requires {}"],
  ]);
});

test("annotations stand by themselves among declarations, members and statements", () => {
  checkFile("c", [
    ["int a; _NOTE(READ_ONLY_DATA(a))", "a: int; @read-only"],
    ["struct s { int a; _NOTE(READ_ONLY_DATA(s::a)) };", "record s {a: int; @read-only}"],
  ]);
  checkBody("c", [
    ["a(); _Analysis_assume_lock_held_(m); b(); _NOTE(NOT_REACHED)", "a(); @assume; b(); @unreachable"],
    ["if (a) _Analysis_assume_lock_held_(m); b();", "if a {@assume}; b()"],
  ]);
});

test("a LockLint side effect describes the whole function", () => {
  checkFile("c", [
    ["void f() { if (a) { _NOTE(MUTEX_ACQUIRED_AS_SIDE_EFFECT(m)) } }", "f(): void @acquires {if a {}}"],
  ]);
});

test("a misplaced note is kept as a fault", () => {
  checkBody("c", [["g(a _NOTE(NOT_REACHED));", "@bad; g(a)"]]);
});
