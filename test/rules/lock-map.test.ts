import assert from "node:assert/strict";
import { it } from "node:test";
import { scanSources } from "../support/scan-sources.js";

it("the lock map has each lock's kind, data and takers, and marks the nestings of cycles", async () => {
  const source = `#include <mutex>
    using Hold = std::lock_guard<std::mutex>;
    std::recursive_mutex journal;
    class Shop {
      std::mutex door, till;
      int guests __attribute__((guarded_by(door)));
      int cash;
    public:
      void open() { Hold a(door); Hold b(till); cash = 0; }
      void close() { Hold a(till); cash--; Hold b(door); }
      void sell() { Hold a(till); cash++; std::lock_guard<std::recursive_mutex> b(journal); }
    };`;
  const { locks, nestings } = (await scanSources({ "a.cpp": source }, { lockMap: true })).lockMap;
  assert.deepEqual(
    locks.map(({ name, kind, recursive, guards, takenBy }) => [name, kind, recursive, guards, takenBy.length]),
    [
      ["Shop::door", "std::mutex", false, [{ name: "Shop::guests", source: "declared" }], 2],
      ["Shop::till", "std::mutex", false, [{ name: "Shop::cash", source: "inferred" }], 3],
      ["journal", "std::recursive_mutex", true, [], 1],
    ],
  );
  const nameOf = (id: string) => locks.find((lock) => lock.id === id)?.name;
  assert.deepEqual(
    nestings.map(({ outer, inner, inCycle }) => [nameOf(outer), nameOf(inner), inCycle]),
    [
      ["Shop::door", "Shop::till", true],
      ["Shop::till", "journal", false],
      ["Shop::till", "Shop::door", true],
    ],
  );
});
