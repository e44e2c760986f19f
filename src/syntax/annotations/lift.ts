import type { Tokens } from "../../ir/tokens.js";
import type { Lifted } from "./lifted.js";

/** Macros that must reach `liftAnnotations` unexpanded, whatever a header defines them as. */
export const annotationMacros: ReadonlySet<string> = new Set();

/** Clang's attribute names, without the optional `__` around them. */
export const threadSafetyAttributes: ReadonlySet<string> = new Set(
  `capability shared_capability lockable reentrant_capability scoped_lockable guarded_by pt_guarded_by guarded_var
   pt_guarded_var requires_capability requires_shared_capability exclusive_locks_required shared_locks_required
   acquire_capability acquire_shared_capability exclusive_lock_function shared_lock_function release_capability
   release_shared_capability release_generic_capability unlock_function try_acquire_capability
   try_acquire_shared_capability exclusive_trylock_function shared_trylock_function assert_capability
   assert_shared_capability assert_exclusive_lock assert_shared_lock locks_excluded lock_returned acquired_before
   acquired_after no_thread_safety_analysis`.split(/\s+/),
);

/** Takes annotations and pragmas out of the token stream. */
export function liftAnnotations(tokens: Tokens): Lifted {
  return { tokens, annotations: [], openmp: [], suppressions: [] };
}
