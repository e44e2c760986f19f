// Generated functions, judged by the analysis and by running every path.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { lineOf } from "../../src/ir/place.js";
import { scanSources } from "../support/scan-sources.js";

const lock = fc.integer({ min: 0, max: 1 });
const { block } = fc.letrec((tie) => ({
  statement: fc.oneof(
    { maxDepth: 3, depthSize: "small" },
    fc.record({ kind: fc.constantFrom("lock", "lock", "unlock", "unlock", "return"), lock }),
    fc.record({ kind: fc.constant("section"), lock, body: tie("block") }),
    fc.record({ kind: fc.constant("try"), lock, body: tie("block") }),
    fc.record({
      kind: fc.constant("if"),
      flag: fc.integer({ min: 0, max: 2 }),
      negated: fc.boolean(),
      body: tie("block"),
      otherwise: tie("block"),
    }),
  ),
  block: fc.array(tie("statement"), { maxLength: 3 }),
}));

/** Flattens a function into numbered lines, and a tree of the steps on them. */
function write(statements, name, lines) {
  const line = (text) => lines.push(text);
  const call = (action, { lock }) => ({ kind: action, lock, line: line(`pthread_mutex_${action}(&${name}_${lock});`) });
  return statements.flatMap((each) => {
    if (each.kind === "lock" || each.kind === "unlock") return [call(each.kind, each)];
    if (each.kind === "return") return [{ kind: "return", line: line("return;") }];
    if (each.kind === "section") return [call("lock", each), ...write(each.body, name, lines), call("unlock", each)];
    const at = line(
      each.kind === "try"
        ? `if (pthread_mutex_trylock(&${name}_${each.lock}) == 0) {`
        : `if (${each.negated ? "!" : ""}f${each.flag}) {`,
    );
    const body = [...write(each.body, name, lines), ...(each.kind === "try" ? [call("unlock", each)] : [])];
    line("} else {");
    const otherwise = write(each.otherwise ?? [], name, lines);
    line("}");
    return [{ ...each, line: at, body, otherwise }];
  });
}

/** Every fault on every path, as `rule@line`. A path ends at its first fault. */
function faultsOf(steps) {
  const faults = new Set();
  const run = ([step, ...rest], held, flags) => {
    if (!step || step.kind === "return") return held.forEach((line) => line && faults.add(`lock-leak@${line}`));
    if (step.kind === "if")
      return run(
        [...(!!(flags & (1 << step.flag)) !== step.negated ? step.body : step.otherwise), ...rest],
        held,
        flags,
      );
    if (step.kind === "try") {
      if (!held[step.lock]) run([...step.body, ...rest], held.with(step.lock, step.line), flags);
      return run(rest, held, flags);
    }
    const takes = step.kind === "lock";
    if (takes === !!held[step.lock]) faults.add(`${takes ? "double-lock" : "unheld-release"}@${step.line}`);
    else run(rest, held.with(step.lock, takes ? step.line : 0), flags);
  };
  for (let flags = 0; flags < 8; flags++) run(steps, [0, 0], flags);
  return faults;
}

test("a generated entry point has a finding exactly if some path through it has a fault", async () => {
  const lines = ["#include <pthread.h>"];
  const functions = fc.sample(block, { seed: 20, numRuns: 400 }).map((statements, index) => {
    const name = `generated${index}`;
    const from = lines.push(`static pthread_mutex_t ${name}_0, ${name}_1;`, `void ${name}(int f0, int f1, int f2) {`);
    const faults = faultsOf(write(statements, name, lines));
    return { name, from, to: lines.push("}"), faults };
  });
  const config = JSON.stringify({ declared: { roots: functions.map(({ name }) => name) } });
  const { findings } = await scanSources(
    { "a.c": lines.join("\n"), "lockscope.config.json": config },
    { rules: ["lock-leak", "double-lock", "unheld-release"] },
  );

  for (const { name, from, to, faults } of functions) {
    const found = findings
      .filter((finding) => finding.function === name)
      .map(({ rule, place }) => `${rule}@${lineOf(place.at)}`);
    const shown = `${lines
      .slice(from - 1, to)
      .map((text, index) => `${from + index} ${text}`)
      .join("\n")}\nfaults: ${[...faults]}\nfound: ${found}`;
    assert.equal(found.length > 0, faults.size > 0, shown);
    if (faults.size > 0)
      assert.ok(
        found.some((each) => faults.has(each)),
        shown,
      );
  }
  const faulty = functions.filter(({ faults }) => faults.size > 0).length;
  assert.ok(faulty > 80 && faulty < 320, `${faulty} of the functions have a fault`);
});
