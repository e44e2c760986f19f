import { badAnnotation } from "./bad-annotation.js";
import { blockingUnderLock } from "./blocking-under-lock.js";
import { danglingThreadArgument } from "./dangling-thread-argument.js";
import { dataRace } from "./data-race.js";
import { destroyWhileHeld } from "./destroy-while-held.js";
import { discardedFuture } from "./discarded-future.js";
import { doubleCheckedLocking } from "./double-checked-locking.js";
import { doubleLock } from "./double-lock.js";
import { guardedAccess } from "./guarded-access.js";
import { handRolledLock } from "./hand-rolled-lock.js";
import { inconsistentGuard } from "./inconsistent-guard.js";
import { ineffectiveLock } from "./ineffective-lock.js";
import { interlockedAccess } from "./interlocked-access.js";
import { lockCopied } from "./lock-copied.js";
import { lockExcluded } from "./lock-excluded.js";
import { lockLeak } from "./lock-leak.js";
import { lockOrderCycle } from "./lock-order-cycle.js";
import { lockOrderViolation } from "./lock-order-violation.js";
import { lockRequired } from "./lock-required.js";
import { missingAcquire } from "./missing-acquire.js";
import { noLocksAllowed } from "./no-locks-allowed.js";
import { readOnlyWrite } from "./read-only-write.js";
import { releaseModeMismatch } from "./release-mode-mismatch.js";
import type { Rule } from "./rule.js";
import { suspendUnderLock } from "./suspend-under-lock.js";
import { threadNotJoined } from "./thread-not-joined.js";
import { undeclaredLockEffect } from "./undeclared-lock-effect.js";
import { unheldRelease } from "./unheld-release.js";
import { uninitializedLock } from "./uninitialized-lock.js";
import { unnamedGuard } from "./unnamed-guard.js";
import { useAfterDestroy } from "./use-after-destroy.js";
import { waitWithoutLock } from "./wait-without-lock.js";
import { waitWithoutPredicate } from "./wait-without-predicate.js";

export const allRules: readonly Rule[] = [
  badAnnotation,
  blockingUnderLock,
  danglingThreadArgument,
  dataRace,
  destroyWhileHeld,
  discardedFuture,
  doubleCheckedLocking,
  doubleLock,
  guardedAccess,
  handRolledLock,
  inconsistentGuard,
  ineffectiveLock,
  interlockedAccess,
  lockCopied,
  lockExcluded,
  lockLeak,
  lockOrderCycle,
  lockOrderViolation,
  lockRequired,
  missingAcquire,
  noLocksAllowed,
  readOnlyWrite,
  releaseModeMismatch,
  suspendUnderLock,
  threadNotJoined,
  undeclaredLockEffect,
  unheldRelease,
  uninitializedLock,
  unnamedGuard,
  useAfterDestroy,
  waitWithoutLock,
  waitWithoutPredicate,
];
