import { test } from "node:test";
import fc from "fast-check";
import { agreesWithGcc, ignoresEarlierUnits, survivesDebris } from "./properties.js";
import { hasGcc } from "./support.js";

const seed = 1;

test("generated programs give the same tokens as gcc -E", { skip: !hasGcc() && "gcc is not installed" }, () => {
  fc.assert(agreesWithGcc, { seed, numRuns: 60 });
});

test("a unit's result does not depend on the units before it", () => {
  fc.assert(ignoresEarlierUnits, { seed, numRuns: 40 });
});

test("malformed input gives tokens or passes a limit, and never crashes", () => {
  fc.assert(survivesDebris, { seed, numRuns: 150 });
});
