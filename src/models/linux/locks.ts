import {
  acquire,
  awaits,
  calls,
  destroy,
  init,
  macros,
  NO_EFFECT,
  READER,
  release,
  SHARED,
  signal,
  table,
  tryAcquire,
} from "../build.js";
import type { Calls, Effect, Operand, TypeModel } from "../library.js";

const NESTED = { nested: true } as const;
const WAITS = { waits: true } as const;
const INTERRUPTIBLE = { ...WAITS, failure: "negative" } as const;

function readSection(lock: Operand): Effect {
  return acquire(lock, { ...SHARED, recursive: true, excludesNobody: true });
}

function rcuFlavour(suffix: string): Calls {
  const lock = { global: `rcu${suffix}` };
  return calls({ [`rcu_read_lock${suffix}`]: readSection(lock), [`rcu_read_unlock${suffix}`]: release(lock, SHARED) });
}

export const lockTypes = table<TypeModel>({
  "mutex rt_mutex rw_semaphore percpu_rw_semaphore": { kind: "lock", needsInit: "always", sleepable: true },
  srcu_struct: { kind: "lock", sleepable: true },
  // Without lock debugging a zeroed spin lock works, and much code relies on that.
  "[raw_]spinlock[_t] seqlock_t": { kind: "lock", needsInit: "unless-zeroed" },
  rwlock_t: { kind: "lock", needsInit: "unless-zeroed", recursive: "shared" },
  [`semaphore completion wait_queue_head[_t] atomic[64,_long]_t refcount_t refcount_struct kref seqcount[_t]
    local[64]_t percpu_{counter,ref} llist_head`]: { kind: "synchronized" },
});

export const lockFunctions: Calls = {
  ...calls({
    [`[raw_]spin_lock_init __raw_spin_lock_init rwlock_init seqlock_init [__][rt_]mutex_init [__]init_rwsem
      percpu_init_rwsem`]: init(1),
    mutex_destroy: destroy(1),

    [`[raw_,_raw_]spin_lock[_bh,_irq,_irqsave] [_raw_]write_lock[_bh,_irq,_irqsave] write_seqlock[_bh,_irq,_irqsave]
      read_seqlock_excl[_bh,_irq,_irqsave] mutex_lock[_io] rt_mutex_lock [percpu_]down_write`]: acquire(1),
    [`[raw_]spin_lock[_bh,_irq,_irqsave]_nested [raw_]spin_lock_nest_lock write_lock_nested mutex_lock[_io]_nested
      rt_mutex_lock_nested mutex_lock_nest_lock down_write_{nested,nest_lock}`]: acquire(1, NESTED),
    [`[raw_,_raw_]spin_trylock[_bh,_irq,_irqsave] write_trylock[_irqsave] [rt_]mutex_trylock
      down_write_trylock`]: tryAcquire(1, "true"),
    "[rt_]mutex_lock_{interruptible,killable} down_write_killable": tryAcquire(1, [0], INTERRUPTIBLE),
    "mutex_lock_{interruptible,killable}_nested down_write_killable_nested": tryAcquire(1, [0], {
      ...INTERRUPTIBLE,
      ...NESTED,
    }),
    [`[raw_,_raw_]spin_unlock[_bh,_irq,_irqrestore] [_raw_]write_unlock[_bh,_irq,_irqrestore]
      write_sequnlock[_bh,_irq,_irqrestore] read_sequnlock_excl[_bh,_irq,_irqrestore] [rt_]mutex_unlock
      [percpu_]up_write`]: release(1),
    [`[_]atomic_dec_and_[raw_]lock[_irqsave] refcount_dec_and_lock[_irqsave]
      {atomic,refcount}_dec_and_mutex_lock`]: tryAcquire(2, "true", WAITS),

    "[_raw_]read_lock[_bh,_irq,_irqsave]": acquire(1, READER),
    read_trylock: tryAcquire(1, "true", READER),
    "[percpu_]down_read": acquire(1, SHARED),
    down_read_nested: acquire(1, { ...SHARED, ...NESTED }),
    "[percpu_]down_read_trylock": tryAcquire(1, "true", SHARED),
    "down_read_{interruptible,killable}": tryAcquire(1, [0], { ...SHARED, ...INTERRUPTIBLE }),
    down_read_killable_nested: tryAcquire(1, [0], { ...SHARED, ...INTERRUPTIBLE, ...NESTED }),
    "[_raw_]read_unlock[_bh,_irq,_irqrestore] [percpu_]up_read": release(1, SHARED),
    downgrade_write: { do: "convert", lock: 1, to: "shared" },

    "lockdep_assert_held[_once,_read] assert_[raw_]spin_locked rwsem_assert_held": {
      do: "assert-held",
      lock: 1,
      mode: "any",
    },
    "lockdep_assert_held_write rwsem_assert_held_write": { do: "assert-held", lock: 1, mode: "exclusive" },
    // These have no owner, tell of any thread's hold, lock one bit of a word, or leave the lock as they found it.
    [`{down,up}_read_non_owner {mutex,spin,raw_spin,rwsem}_is_locked lockdep_is_held[_type] lockdep_assert_not_held
      [__]bit_spin_{lock,unlock,trylock} cond_resched_{lock,rwlock_read,rwlock_write} cond_resched_rcu
      read_seqbegin_or_lock[_irqsave] done_seqretry[_irqrestore] local_[un]lock[_irq,_irqsave,_irqrestore]
      ww_mutex_{lock,unlock,trylock}[_slow][_interruptible]`]: NO_EFFECT,

    sema_init: init(1, { as: "semaphore", count: 2 }),
    [`down[_interruptible,_killable,_trylock,_timeout]
      wait_for_completion[_io,_interruptible,_killable][_timeout]`]: awaits(1),
    "up complete[_all]": signal(1),
  }),
  ...rcuFlavour(""),
  ...rcuFlavour("_bh"),
  ...rcuFlavour("_sched"),
  ...calls({ srcu_read_lock: readSection(1), srcu_read_unlock: release(1, SHARED) }),
};

/** One initializer for all, since the kernel's own take an argument. */
export const UNLOCKED = "__LOCK_UNLOCKED";

export const lockMacros: Record<string, string> = {
  ...macros(
    "__{SPIN,RAW_SPIN,RW}_LOCK_UNLOCKED __SEQLOCK_UNLOCKED __{MUTEX,RT_MUTEX,RWSEM}_INITIALIZER",
    "name",
    UNLOCKED,
  ),
  "DEFINE_MUTEX(name)": `struct mutex name = ${UNLOCKED}`,
  "DEFINE_RT_MUTEX(name)": `struct rt_mutex name = ${UNLOCKED}`,
  "DEFINE_SPINLOCK(name)": `spinlock_t name = ${UNLOCKED}`,
  "DEFINE_RAW_SPINLOCK(name)": `raw_spinlock_t name = ${UNLOCKED}`,
  "DEFINE_RWLOCK(name)": `rwlock_t name = ${UNLOCKED}`,
  "DEFINE_SEQLOCK(name)": `seqlock_t name = ${UNLOCKED}`,
  "DECLARE_RWSEM(name)": `struct rw_semaphore name = ${UNLOCKED}`,
  "DEFINE_PERCPU_RWSEM(name)": `struct percpu_rw_semaphore name = ${UNLOCKED}`,
  "DEFINE_STATIC_PERCPU_RWSEM(name)": `static struct percpu_rw_semaphore name = ${UNLOCKED}`,
  "DEFINE_SEMAPHORE(name, ...)": "struct semaphore name",
  "DECLARE_COMPLETION(name)": "struct completion name",
  "DECLARE_COMPLETION_ONSTACK(name)": "struct completion name",
  "DECLARE_WAIT_QUEUE_HEAD(name)": "struct wait_queue_head name",
};
