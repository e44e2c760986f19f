import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { cacheKey, CacheStore } from "../../src/cache/store.js";
import { SummaryPack } from "../../src/cache/summary-pack.js";
import { makeFolder } from "../support/project.js";

const [A, B, C] = ["a", "b", "c"].map((name) => cacheKey(name));
const fileOf = (store, key) => path.join(store.folder, "v1/units", key);
const age = (file, hours) => utimesSync(file, 0, Date.now() / 1000 - hours * 3600);

test("an entry that is cut short, changed or under another's name is a miss", () => {
  const store = new CacheStore(makeFolder());
  store.write("units", A, Buffer.from("payload"));
  assert.equal(String(store.read("units", A)), "payload");
  copyFileSync(fileOf(store, A), fileOf(store, B));
  assert.equal(store.read("units", B), undefined);

  const whole = readFileSync(fileOf(store, A));
  for (let at = 0; at < whole.length; at++) {
    for (const damaged of [whole.subarray(0, at), whole.with(at, whole[at] ^ 1)]) {
      writeFileSync(fileOf(store, A), damaged);
      assert.equal(store.read("units", A), undefined);
    }
  }
});

test("pruning keeps the entries that were used last, and files that are not ours", async () => {
  const store = new CacheStore(makeFolder({ "v1/units/notes.txt": "mine" }));
  [A, B, C].forEach((key, index) => {
    store.write("units", key, Buffer.alloc(1000));
    age(fileOf(store, key), 3 - index);
  });
  store.read("units", A);
  await store.prune(2500);
  assert.deepEqual(
    [A, B, C, "notes.txt"].map((key) => existsSync(fileOf(store, key))),
    [true, false, true, true],
  );
});

test("pruning removes what a killed scan left, but not what a running one is writing", async () => {
  const store = new CacheStore(makeFolder({ [`v1/units/${A}.old.tmp`]: "", [`v1/units/${A}.new.tmp`]: "" }));
  age(fileOf(store, `${A}.old.tmp`), 2);
  await store.prune(Infinity);
  assert.deepEqual(
    ["old", "new"].map((name) => existsSync(fileOf(store, `${A}.${name}.tmp`))),
    [false, true],
  );
});

test("git ignores the cache, and not the user's files beside it", () => {
  const repository = makeFolder({ "shared/mine.txt": "" });
  for (const folder of ["own", "shared"]) new CacheStore(path.join(repository, folder)).write("units", A, Buffer.of(1));
  const git = (...args) => execFileSync("git", args, { cwd: repository, encoding: "utf8" });
  git("init", "--quiet");
  assert.equal(git("status", "--porcelain", "--untracked-files=all"), "?? shared/mine.txt\n");
});

test("a failed write is remembered and not thrown", () => {
  const store = new CacheStore(path.join(makeFolder({ file: "" }), "file"));
  store.write("units", A, Buffer.of(1));
  assert.equal(store.writeFailure, "not a directory");
});

test("a summary pack keeps what the last scan used, and drops the rest", () => {
  const store = new CacheStore(makeFolder());
  const first = new SummaryPack(store, A);
  first.set("kept\t", { text: "a\nb" });
  first.set("stale", 1);
  first.save();
  const second = new SummaryPack(store, A);
  assert.deepEqual(second.get("kept\t"), { text: "a\nb" });
  second.set("new", [2]);
  second.save();
  const third = new SummaryPack(store, A);
  assert.deepEqual(
    ["kept\t", "stale", "new"].map((key) => third.get(key)),
    [{ text: "a\nb" }, undefined, [2]],
  );
});
