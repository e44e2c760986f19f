/** The Common Weakness Enumeration's names for the weaknesses that rules find. */
export const CWE_NAMES = {
  252: "Unchecked Return Value",
  362: "Concurrent Execution using Shared Resource with Improper Synchronization ('Race Condition')",
  366: "Race Condition within a Thread",
  367: "Time-of-check Time-of-use (TOCTOU) Race Condition",
  404: "Improper Resource Shutdown or Release",
  413: "Improper Resource Locking",
  414: "Missing Lock Check",
  471: "Modification of Assumed-Immutable Data (MAID)",
  609: "Double-Checked Locking",
  662: "Improper Synchronization",
  665: "Improper Initialization",
  667: "Improper Locking",
  672: "Operation on a Resource after Expiration or Release",
  710: "Improper Adherence to Coding Standards",
  764: "Multiple Locks of a Critical Resource",
  765: "Multiple Unlocks of a Critical Resource",
  820: "Missing Synchronization",
  821: "Incorrect Synchronization",
  825: "Expired Pointer Dereference",
  832: "Unlock of a Resource that is not Locked",
  833: "Deadlock",
} as const;

export type CweNumber = keyof typeof CWE_NAMES;

/** What each of MSVC's code analysis warnings is about. */
export const MSVC_MEANINGS = {
  C26100: "Guarded data is used without its lock",
  C26101: "Interlocked data is used by a plain access",
  C26105: "A lock is taken against the declared order of levels",
  C26110: "A callee needs a lock that its caller lacks",
  C26111: "A callee excludes a lock that its caller holds",
  C26112: "A callee allows no lock, and its caller holds one",
  C26115: "A lock is still held at an exit",
  C26116: "A function does not acquire or keep a lock that it declares",
  C26117: "A lock that is not held is released",
  C26130: "Guarded data is used without its lock in code that looks single-threaded",
  C26132: "Guarded data is used under a related lock, not its own",
  C26133: "A callee needs a lock, and its caller holds a related one",
  C26135: "A function changes a lock's state with no annotation",
  C26138: "A coroutine suspends with a lock held",
  C26140: "An annotation names an unknown kind of lock",
  C26160: "A callee may need a lock that its caller lacks",
  C26165: "A lock may still be held at an exit",
  C26166: "A function may not acquire or keep a lock that it declares",
  C26167: "A lock that may not be held is released",
  C26441: "A standard guard has no name",
  C26444: "An object with a constructor and destructor of its own has no name",
  C28112: "A variable is used both with and without interlocked calls",
  C28113: "An interlocked call is made on a local variable",
} as const;

export type MsvcNumber = keyof typeof MSVC_MEANINGS;

/** Named in Microsoft's headers but not documented: accepted as names, and bound to no rule. */
export const UNDOCUMENTED_MSVC_NUMBERS = ["C26131", "C26150", "C26151", "C26180", "C26181"];
