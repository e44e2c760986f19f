import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { checkMarks } from "../support/scan-sources.js";

const HEAD = "#include <coroutine>\n#include <mutex>\nstruct Task; Task next(); std::mutex m;\n";
const check = (text: string) => checkMarks({ "a.cpp": HEAD + text }, { rules: ["suspend-under-lock"] });

describe("suspend-under-lock", () => {
  it("reports co_await and co_yield, also where a callee took the lock", async () => {
    const { findings } = await check(`static void enter() { m.lock(); }
      Task one() { enter(); co_await next(); m.unlock(); } // expect: suspend-under-lock
      Task two() { std::lock_guard<std::mutex> h(m); co_yield 1; } // expect: suspend-under-lock`);
    assert.match(findings[0].message, /^'one' suspends while it holds 'm'/);
  });

  it("accepts a suspension after the release, and co_return", () =>
    check("Task f() { std::unique_lock<std::mutex> h(m); h.unlock(); co_await next(); h.lock(); co_return; }"));
});
