import {
  acquire,
  ALLOCATE,
  ALLOCATE_ZEROED,
  argumentIs,
  atomicWrite,
  awaits,
  calls,
  convert,
  destroy,
  EITHER_MODE,
  free,
  init,
  join,
  macros,
  names,
  NO_RETURN,
  numbered,
  READER,
  release,
  RETURNS_ZERO,
  signal,
  SLEEP,
  spawn,
  table,
  TIMED,
  tryAcquire,
  wait,
} from "./build.js";
import type { Library, TypeModel } from "./library.js";
import { OR_BUSY } from "./posix.js";

const HEADERS = names("synch.h note.h sys/{synch,ksynch,t_lock,mutex,rwlock,condvar,note,ddi,sunddi}.h");
const AS_READER = {
  sharedIf: argumentIs(2, "RW_READER", "RW_READER_STARVEWRITER"),
  recursiveIf: argumentIs(2, "RW_READER_STARVEWRITER"),
};
const CHECKED = { do: "is-held", lock: 1, checked: true } as const;

/** Solaris and illumos, user and kernel. Linux has some of these names, with other results. */
export const solaris: Library = {
  name: "solaris",
  when: { macros: ["__sun", "__lock_lint"], headers: [...HEADERS, "sys/zfs_context.h"] },
  headers: [...HEADERS, ...names("thread.h atomic.h sys/{debug,kmem,atomic,cmn_err}.h")],
  types: table<TypeModel>({
    "mutex_t kmutex_t krwlock_t": { kind: "lock", needsInit: "unless-zeroed" },
    rwlock_t: { kind: "lock", needsInit: "unless-zeroed", recursive: "shared" },
    "cond_t kcondvar_t": { kind: "condition" },
    "[k]sema_t": { kind: "synchronized" },
  }),
  functions: calls({
    mutex_init: init(1, { recursiveIf: argumentIs(2, "LOCK_RECURSIVE") }),
    "rw[lock]_init": init(1),
    "{mutex,rw,rwlock}_destroy": destroy(1),
    "mutex_{lock,enter} rw_wrlock": acquire(1, RETURNS_ZERO),
    "mutex_trylock rw_trywrlock": tryAcquire(1, [0], OR_BUSY),
    mutex_tryenter: tryAcquire(1, "nonzero"),
    "mutex_{unlock,exit}": release(1, RETURNS_ZERO),
    rw_rdlock: acquire(1, { ...READER, ...RETURNS_ZERO }),
    rw_tryrdlock: tryAcquire(1, [0], { ...READER, ...OR_BUSY }),
    rw_enter: acquire(1, AS_READER),
    rw_tryenter: tryAcquire(1, "nonzero", AS_READER),
    "rw_{unlock,exit}": release(1, { ...EITHER_MODE, ...RETURNS_ZERO }),
    rw_tryupgrade: convert(1, "exclusive", "nonzero"),
    rw_downgrade: convert(1, "shared"),

    "MUTEX_HELD mutex_owned RW_LOCK_HELD rw_lock_held": { ...CHECKED, mode: "any" },
    MUTEX_NOT_HELD: { ...CHECKED, mode: "any", negated: true },
    "RW_READ_HELD rw_read_held": { ...CHECKED, mode: "shared" },
    "RW_WRITE_HELD rw_write_held": { ...CHECKED, mode: "exclusive" },
    __no_locks_held: { do: "is-held", checked: true },

    "cond_wait cv_wait[_sig,_sig_swap]": wait(2),
    "cond_[rel]timedwait cv_[rel]timedwait[_sig] cv_timedwait_hires": wait(2, TIMED),
    "{cond,cv}_{signal,broadcast} sema_{post,v}": signal(1),
    "sema_[try]wait sema_p[_sig] sema_tryp": awaits(1),
    thr_create: spawn(3, { data: [4], handle: 6 }),
    thread_create: spawn(3, { data: [4], handle: "result" }),
    "thr_join thread_join": join(1),
    "thr_exit thread_exit panic": NO_RETURN,
    "delay[_sig]": SLEEP,
    kmem_alloc: ALLOCATE,
    kmem_zalloc: ALLOCATE_ZEROED,
    kmem_free: free(1),
    "atomic_{inc,dec,add,or,and,cas,swap}_{8,16,32,64,int,uint,long,ulong,ptr}[_nv]": atomicWrite(1),
  }),
  constants: { ...numbered(0, "RW_{WRITER,READER,READER_STARVEWRITER}"), LOCK_RECURSIVE: 4, NO_COMPETING_THREADS: 1 },
  initializers: table<"mutex" | "recursive-mutex">({
    "{DEFAULT,ERRORCHECK,SHARED}MUTEX DEFAULTRWLOCK": "mutex",
    "RECURSIVE[_ERRORCHECK]MUTEX": "recursive-mutex",
  }),
  macros: {
    NO_LOCKS_HELD: "__no_locks_held()",
    "VERIFY0(value)": "VERIFY((value) == 0)",
    ...macros("VERIFY3{S,U,P,B}", "left, relation, right", "VERIFY((left) relation (right))"),
    ...macros("ASSERT3{S,U,P,B}", "left, relation, right", "ASSERT((left) relation (right))"),
  },
};
