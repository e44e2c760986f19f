// The interfaces that the C++ standard library defines and that Boost, Qt, TBB and Abseil share.
import {
  acquire,
  ALLOCATE,
  awaits,
  calls,
  detach,
  EITHER_MODE,
  guard,
  join,
  names,
  once,
  OWNS,
  release,
  RETURN_FIRST,
  SHARED,
  signal,
  SLEEP,
  spawn,
  table,
  TIMED,
  tryAcquire,
  wait,
} from "./build.js";
import type { Calls, GuardModel, TypeModel } from "./library.js";

export const LOCKABLE: Calls = calls({
  lock: acquire("this"),
  "try_lock[_for,_until]": tryAcquire("this", "true"),
  unlock: release("this"),
});

export const SHARED_LOCKABLE: Calls = {
  ...LOCKABLE,
  ...calls({
    lock_shared: acquire("this", SHARED),
    "try_lock_shared[_for,_until]": tryAcquire("this", "true", SHARED),
    unlock_shared: release("this", SHARED),
  }),
};

export const LOCK_TAGS: GuardModel["tags"] = { defer_lock: "defer", adopt_lock: "adopt", try_to_lock: "try" };

/** `unique_lock` and its kin. */
export function movableGuard(mode: "exclusive" | "shared"): GuardModel {
  return guard({
    mode,
    tags: LOCK_TAGS,
    timed: true,
    methods: calls({
      lock: acquire("this", { mode }),
      "try_lock[_for,_until] timed_lock": tryAcquire("this", "true", { mode }),
      unlock: release("this", EITHER_MODE),
      owns_lock: OWNS,
      release: { do: "disown" },
      swap: { do: "swap" },
      mutex: { do: "lock-of" },
    }),
  });
}

export const CONDITION: TypeModel = {
  kind: "condition",
  methods: calls({
    wait: {
      overloads: [
        { arity: 1, effects: [wait(1)] },
        { arity: 2, effects: [wait(1, { predicate: 2 })] },
        { arity: 3, effects: [wait(1, { predicate: 3 })] },
      ],
    },
    "wait_{for,until} timed_wait": {
      overloads: [
        { arity: 2, effects: [wait(1, TIMED)] },
        { arity: 3, effects: [wait(1, { ...TIMED, predicate: 3 })] },
        { arity: 4, effects: [wait(1, { ...TIMED, predicate: 4 })] },
      ],
    },
    "notify_{one,all}": signal("this"),
  }),
};

export const THREAD_METHODS: Calls = calls({
  constructor: { overloads: [{ arity: 0, effects: [] }, { effects: [spawn(1, { data: "rest", handle: "this" })] }] },
  join: join("this"),
  detach: detach("this"),
  joinable: { do: "joinable", thread: "this" },
});

/** The types that `std` and `boost` both have. */
export function commonTypes(space: string): Record<string, TypeModel> {
  return table<TypeModel>({
    [`${space}::[timed_]mutex`]: { kind: "lock", methods: LOCKABLE },
    [`${space}::recursive_[timed_]mutex`]: { kind: "lock", recursive: true, methods: LOCKABLE },
    [`${space}::shared_[timed_]mutex`]: { kind: "lock", methods: SHARED_LOCKABLE },
    [`${space}::lock_guard`]: guard({ tags: { adopt_lock: "adopt" } }),
    [`${space}::unique_lock`]: movableGuard("exclusive"),
    [`${space}::shared_lock`]: movableGuard("shared"),
    [`${space}::condition_variable[_any]`]: CONDITION,
    [`${space}::[shared_]future`]: {
      kind: "future",
      methods: calls({
        "get wait": [{ do: "block", why: "future" }, join("this"), awaits("this")],
        "wait_{for,until}": awaits("this"),
      }),
    },
    [`${space}::{promise,packaged_task}`]: {
      kind: "synchronized",
      methods: calls({
        "set_{value,exception}[_at_thread_exit]": signal("this"),
        get_future: { effects: [], returns: `${space}::future` },
      }),
    },
    [`${space}::{latch,barrier,counting_semaphore,binary_semaphore}`]: {
      kind: "synchronized",
      methods: calls({
        "release count_down arrive arrive_and_drop": signal("this"),
        "acquire try_acquire[_for,_until] wait try_wait": awaits("this"),
        "arrive_and_wait count_down_and_wait": [signal("this"), awaits("this")],
      }),
    },
    [`${space}::{atomic,atomic_ref,atomic_flag,once_flag}`]: { kind: "synchronized" },
    [`${space}::{shared,weak}_ptr`]: { kind: "pointer", shared: true },
    [`${space}::{optional,reference_wrapper}`]: { kind: "pointer" },
    [`${space}::function`]: { kind: "function" },
  });
}

/** The functions that `std` and `boost` both have. */
export function commonFunctions(space: string): Calls {
  return calls({
    [`${space}::lock`]: acquire("all"),
    [`${space}::try_lock`]: tryAcquire("all", [-1], { failure: "non-negative" }),
    [`${space}::call_once`]: once(2),
    [`${space}::async`]: { effects: [spawn(1, { data: "rest", handle: "result" })], returns: `${space}::future` },
    [`${space}::this_thread::sleep_{for,until}`]: SLEEP,
    [`${space}::move`]: { arity: 1, effects: [{ do: "return", arg: 1, as: "moved" }] },
    [`${space}::forward ${space}::{static,dynamic,const}_pointer_cast`]: RETURN_FIRST,
    [`${space}::{ref,cref}`]: { do: "return", arg: 1, as: "reference" },
    [`${space}::addressof`]: RETURN_FIRST,
    [`${space}::bind`]: { do: "bind" },
    [`${space}::make_shared`]: { effects: [ALLOCATE], returns: `${space}::shared_ptr<T>` },
    [`${space}::make_unique`]: { effects: [ALLOCATE], returns: "std::unique_ptr<T>" },
  });
}

type Container = Extract<TypeModel, { kind: "container" }>;

const MUTATORS = `assign clear erase[_after] insert[_after,_or_assign,_range] emplace[_back,_front,_hint,_after]
  try_emplace {push,pop}[_back,_front] resize reserve shrink_to_fit swap merge splice extract remove[_if] sort reverse
  unique rehash append replace fill`;

/** A container with the standard methods, and `more` of its own. */
export function container(
  shape: Pick<Container, "element" | "map" | "relocates">,
  more: { mutators?: string; elements?: string } = {},
): TypeModel {
  return {
    kind: "container",
    ...shape,
    mutators: names(`${MUTATORS} ${more.mutators ?? ""}`),
    elements: names(`at front back top ${more.elements ?? ""}`),
    iterators: names("[c][r]{begin,end} find {lower,upper}_bound data"),
  };
}
