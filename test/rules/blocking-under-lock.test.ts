import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { checkMarks } from "../support/scan-sources.js";

const HEAD = `#include <future>
#include <mutex>
#include <thread>
#include <unistd.h>
using Hold = std::lock_guard<std::mutex>;
std::mutex a, b;
`;
const check = async (text: string, head = HEAD) =>
  (await checkMarks({ "a.cpp": head + text }, { rules: ["blocking-under-lock"] })).findings;
const levels = async (text: string, head?: string) => (await check(text, head)).map(({ level }) => level);

describe("blocking-under-lock", () => {
  it("notes a sleep in a callee once, where the nearest lock is held", async () => {
    const [finding] = await check(`static void rest() { sleep(1); }
      static void inner() { Hold h(b); rest(); } // expect: blocking-under-lock
      void outer() { Hold h(a); inner(); }`);
    assert.equal(finding.level, "note");
    assert.equal(finding.message, "'inner' sleeps, in 'rest', while it holds 'b'.");
  });

  it("accepts a callee that lets go of the lock, or is told not to wait", () =>
    check(`static void rest() { a.unlock(); sleep(1); a.lock(); }
      static void poll(bool wait) { if (wait) sleep(1); }
      void f() { Hold h(a); rest(); poll(false); }
      void g() { Hold h(a); poll(true); } // expect: blocking-under-lock`));

  it("is an error where the joined thread needs the lock", async () => {
    const [finding] = await check(`class Pump { std::mutex m; std::thread worker;
        void step() { Hold h(m); }
        void run() { step(); }
      public:
        void start() { worker = std::thread(&Pump::run, this); }
        void stop() { Hold h(m); worker.join(); } }; // expect: blocking-under-lock`);
    assert.equal(finding.level, "error");
    assert.match(finding.message, /the awaited thread, 'Pump::run', needs that lock/);
    assert.equal(finding.trace.at(-1)?.message, "The awaited thread waits for 'm'");
  });

  it("is a note where the joined thread needs another lock", async () => {
    const text = "void f() { std::thread t([] { Hold h(b); }); Hold h(a); t.join(); } // expect: blocking-under-lock";
    assert.deepEqual(await levels(text), ["note"]);
  });

  it("is a note where the joined thread has said that it is done", async () => {
    const text = `std::thread worker; bool busy;
      static void run() { Hold h(a); busy = false; }
      void kick() { Hold h(a); if (busy) return;
        if (worker.joinable()) worker.join(); // expect: blocking-under-lock
        busy = true; worker = std::thread(run); }`;
    assert.deepEqual(await levels(text), ["note"]);
  });

  it("gives one result for a wait that many calls lead to", async () => {
    const [finding] = await check(`static void rest() { sleep(1); }
      void f() { Hold h(a); rest(); } // expect: blocking-under-lock
      void g() { Hold h(a); rest(); } void i() { Hold h(a); rest(); } void j() { Hold h(a); rest(); }`);
    assert.equal(finding.related.length, 3);
  });

  it("is an error for a future whose task needs the lock", async () => {
    const text = `int f() { auto r = std::async([] { Hold h(a); return 1; });
      Hold h(a); return r.get(); } // expect: blocking-under-lock`;
    assert.deepEqual(await levels(text), ["error"]);
  });

  it("is an error for a wait on the handle of a thread that needs the lock", async () => {
    const text = `static CRITICAL_SECTION cs;
      static DWORD WINAPI work(void *p) { EnterCriticalSection(&cs); LeaveCriticalSection(&cs); return 0; }
      void f() { HANDLE t = CreateThread(0, 0, work, 0, 0, 0); EnterCriticalSection(&cs);
        WaitForSingleObject(t, INFINITE); // expect: blocking-under-lock
        LeaveCriticalSection(&cs); }`;
    assert.deepEqual(await levels(text, "#include <windows.h>\n"), ["error"]);
  });
});

it("the kernel sleeps under its mutexes as a matter of course, but not under a spin lock", async () => {
  const source = `#include <linux/mutex.h>
struct dev { struct mutex mu; spinlock_t spin; };
void settle(struct dev *d) { mutex_lock(&d->mu); msleep(5); mutex_unlock(&d->mu); }
void stall(struct dev *d) {
  spin_lock(&d->spin);
  msleep(5); // expect: blocking-under-lock
  spin_unlock(&d->spin);
}`;
  await checkMarks({ "a.c": source }, { rules: ["blocking-under-lock"] });
});
