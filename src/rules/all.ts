import { blockingUnderLock } from "./blocking-under-lock.js";
import { danglingThreadArgument } from "./dangling-thread-argument.js";
import { dataRace } from "./data-race.js";
import { discardedFuture } from "./discarded-future.js";
import { doubleCheckedLocking } from "./double-checked-locking.js";
import { doubleLock } from "./double-lock.js";
import { handRolledLock } from "./hand-rolled-lock.js";
import { inconsistentGuard } from "./inconsistent-guard.js";
import { lockLeak } from "./lock-leak.js";
import { lockOrderCycle } from "./lock-order-cycle.js";
import { lockOrderViolation } from "./lock-order-violation.js";
import { missingAcquire } from "./missing-acquire.js";
import { releaseModeMismatch } from "./release-mode-mismatch.js";
import type { Rule } from "./rule.js";
import { suspendUnderLock } from "./suspend-under-lock.js";
import { threadNotJoined } from "./thread-not-joined.js";
import { unheldRelease } from "./unheld-release.js";
import { waitWithoutPredicate } from "./wait-without-predicate.js";

export const allRules: readonly Rule[] = [
  blockingUnderLock,
  danglingThreadArgument,
  dataRace,
  discardedFuture,
  doubleCheckedLocking,
  doubleLock,
  handRolledLock,
  inconsistentGuard,
  lockLeak,
  lockOrderCycle,
  lockOrderViolation,
  missingAcquire,
  releaseModeMismatch,
  suspendUnderLock,
  threadNotJoined,
  unheldRelease,
  waitWithoutPredicate,
];
