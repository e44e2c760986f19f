import { test } from "node:test";
import { checkMarks } from "../support/scan-sources.js";

const cpp = (source) =>
  checkMarks({
    "a.cpp": `#include <atomic>\n#include <memory>\n#include <mutex>
      struct Atlas { int pages; };
      static std::mutex mu;
      ${source}`,
  });

test("a pointer tested outside the lock and inside it", () =>
  cpp(`
  static Atlas *atlas;
  Atlas *get() {
    if (atlas == nullptr) { // expect: double-checked-locking
      std::lock_guard<std::mutex> hold(mu);
      if (atlas == nullptr) atlas = new Atlas;
    }
    return atlas;
  }`));

test("a flag with early returns", () =>
  cpp(`
  void load();
  static bool ready;
  void need() {
    if (ready) return; // expect: double-checked-locking
    std::lock_guard<std::mutex> hold(mu);
    if (ready) return;
    load();
    ready = true;
  }`));

test("a test of a local copy", () =>
  cpp(`
  static Atlas *volatile atlas;
  Atlas *get() {
    Atlas *seen = atlas; // expect: double-checked-locking
    if (!seen) {
      std::lock_guard<std::mutex> hold(mu);
      seen = atlas;
      if (!seen) atlas = seen = new Atlas;
    }
    return seen;
  }`));

test("a smart pointer member", () =>
  cpp(`
  struct Shelf {
    Atlas &get() {
      if (!atlas_) { // expect: double-checked-locking
        std::lock_guard<std::mutex> hold(mu_);
        if (!atlas_) atlas_.reset(new Atlas);
      }
      return *atlas_;
    }
    std::mutex mu_;
    std::unique_ptr<Atlas> atlas_;
  };`));

test("an atomic pointer is safe", () =>
  cpp(`
  static std::atomic<Atlas *> atlas;
  Atlas *get() {
    if (!atlas.load()) {
      std::lock_guard<std::mutex> hold(mu);
      if (!atlas.load()) atlas.store(new Atlas);
    }
    return atlas.load();
  }`));

test("tearing down is no initialization", () =>
  cpp(`
  static Atlas *atlas;
  void drop() {
    if (atlas) { // allow: inconsistent-guard
      std::lock_guard<std::mutex> hold(mu);
      if (atlas) atlas = nullptr;
    }
  }`));

test("a first test under a shared lock is safe", () =>
  checkMarks({
    "a.cpp": `
  #include <mutex>
  #include <shared_mutex>
  static std::shared_mutex mu;
  static int *table;
  int *get() {
    { std::shared_lock<std::shared_mutex> read(mu); if (table) return table; }
    std::unique_lock<std::shared_mutex> write(mu);
    if (!table) table = new int[8];
    return table;
  }`,
  }));

test("waiting for a turn is no initialization", () =>
  cpp(`
  static bool busy;
  void enter() {
    for (;;) {
      if (busy) continue; // allow: inconsistent-guard
      std::lock_guard<std::mutex> hold(mu);
      if (!busy) { busy = true; return; }
    }
  }`));
