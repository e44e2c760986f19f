import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { LimitError } from "../../src/ir/notice.js";
import { annotationMacros } from "../../src/syntax/annotations/index.js";
import { lift } from "./support.js";

const PIECES = `( ( ( ) ) ) , , ; { } [[ ]] :: : . -> < > ? * a b 1 "s" return sizeof if for struct = __attribute__((
  guarded_by context gsl::suppress __pragma(warning( suppress pop omp _When_( _At_( _Curr_ _Param_(1) _Guarded_by_(
  NOTE(LOCK_ORDER( NOTE(MUTEX_PROTECTS_DATA( __cond_lock( RELEASE`.split(/\s+/);

test("any tokens are lifted without a crash, to a well-formed result", () => {
  const piece = fc.oneof(
    { arbitrary: fc.constantFrom(...PIECES), weight: 6 },
    { arbitrary: fc.constantFrom(...annotationMacros), weight: 1 },
  );
  const property = fc.property(fc.array(piece, { maxLength: 40, size: "max" }), (pieces) => {
    const { tokens, annotations } = lift(pieces.join(" "));
    assert.equal(tokens.at.length, tokens.text.length);
    assert.equal(tokens.files[0].from, 0);
    assert.ok(!tokens.text.includes(undefined));
    annotations.forEach(({ before }, index) => {
      assert.ok(before >= (annotations[index - 1]?.before ?? 0) && before <= tokens.text.length);
    });
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test("__cond_lock nested without end passes a limit", () => {
  assert.throws(() => lift(`${"__cond_lock(l, ".repeat(10_000)}1${")".repeat(10_000)}`), LimitError);
});
