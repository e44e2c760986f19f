import {
  acquire, ALLOCATE, ALLOCATE_ZEROED, ASSERT, atomicRead, atomicWrite, awaits, calls, destroy, free, init, join, macros,
  names, NO_RETURN, once, READER, RECURSIVE, release, RETURN_FIRST, SHARED, signal, SLEEP, spawn, table, TIMED,
  tryAcquire, wait,
} from "./build.js";
import type { Library, TypeModel } from "./library.js";

/** A locker is the lock's own address, with a release as its cleanup function. */
function locker(type: string, prefix: string, macro: string): Record<string, string> {
  return {
    [`glib_autoptr_cleanup_${type}`]: `${prefix}_locker_free`,
    [`${macro}(lock, name)`]: `g_autoptr(${type}) name = ${prefix}_locker_new(lock)`,
  };
}

export const glib: Library = {
  name: "glib",
  headers: names("glib.h glib/ glib-object.h gio/gio.h"),
  types: table<TypeModel>({
    GMutex: { kind: "lock", needsInit: "unless-zeroed" },
    GRecMutex: { kind: "lock", needsInit: "unless-zeroed", ...RECURSIVE },
    GRWLock: { kind: "lock", needsInit: "unless-zeroed", recursive: "shared" },
    GCond: { kind: "condition" },
    "GOnce GPrivate GAsyncQueue gatomicrefcount": { kind: "synchronized" },
  }),
  functions: calls({
    "g_{mutex,rw_lock}_init": init(1),
    g_rec_mutex_init: init(1, { as: "recursive-mutex" }),
    "g_{mutex,rec_mutex,rw_lock}_clear": destroy(1),
    "g_{mutex,rw_lock_writer}_lock": acquire(1),
    g_rec_mutex_lock: acquire(1, RECURSIVE),
    g_rw_lock_reader_lock: acquire(1, READER),
    "g_{mutex,rw_lock_writer}_locker_new": [acquire(1), RETURN_FIRST],
    g_rec_mutex_locker_new: [acquire(1, RECURSIVE), RETURN_FIRST],
    g_rw_lock_reader_locker_new: [acquire(1, READER), RETURN_FIRST],
    "g_{mutex,rw_lock_writer}_trylock": tryAcquire(1, "true"),
    g_rec_mutex_trylock: tryAcquire(1, "true", RECURSIVE),
    g_rw_lock_reader_trylock: tryAcquire(1, "true", READER),
    "g_{mutex,rec_mutex,rw_lock_writer}_{unlock,locker_free}": release(1),
    "g_rw_lock_reader_{unlock,locker_free}": release(1, SHARED),

    g_cond_wait: wait(2),
    "g_cond_{wait_until,timed_wait}": wait(2, TIMED),
    "g_cond_{signal,broadcast} g_async_queue_push[_front,_sorted]": signal(1),
    "g_async_queue_[try_,timeout_]pop": awaits(1),
    "g_thread_[try_]new": spawn(2, { data: [3], handle: "result" }),
    g_thread_join: join(1),
    g_once: once(2),
    "g_once_init_enter[_pointer]": [atomicRead(1), awaits(1)],
    "g_once_init_leave[_pointer]": [atomicWrite(1), signal(1)],
    g_usleep: SLEEP,
    "g_thread_exit g_error g_abort g_assert_not_reached": NO_RETURN,
    "g_assert[_true,_nonnull]": ASSERT,
    "g_atomic_{int,pointer}_get": atomicRead(1),
    [`g_atomic_{int,pointer}_{set,add,and,or,xor,exchange,compare_and_exchange,compare_and_exchange_full}
      g_atomic_int_{inc,dec_and_test}`]: atomicWrite(1),
    "g_[try_]malloc[_n] g_slice_alloc": ALLOCATE,
    "g_[try_]malloc0[_n] g_slice_alloc0": ALLOCATE_ZEROED,
    g_free: free(1),
    g_slice_free1: free(2),
  }),
  macros: {
    "G_LOCK_NAME(name)": "g__##name##_lock",
    "G_LOCK_DEFINE(name)": "GMutex g__##name##_lock",
    "G_LOCK_DEFINE_STATIC(name)": "static GMutex g__##name##_lock",
    "G_LOCK_EXTERN(name)": "extern GMutex g__##name##_lock",
    "G_LOCK(name)": "g_mutex_lock(&g__##name##_lock)",
    "G_UNLOCK(name)": "g_mutex_unlock(&g__##name##_lock)",
    "G_TRYLOCK(name)": "g_mutex_trylock(&g__##name##_lock)",
    "g_autoptr(type)": "__attribute__((cleanup(glib_autoptr_cleanup_##type))) type *",
    ...locker("GMutexLocker", "g_mutex", "G_MUTEX_AUTO_LOCK"),
    ...locker("GRecMutexLocker", "g_rec_mutex", "G_REC_MUTEX_AUTO_LOCK"),
    ...locker("GRWLockReaderLocker", "g_rw_lock_reader", "G_RW_LOCK_READER_AUTO_LOCK"),
    ...locker("GRWLockWriterLocker", "g_rw_lock_writer", "G_RW_LOCK_WRITER_AUTO_LOCK"),
    ...macros("g_[try_]new g_slice_new", "type, ...", "((type *)g_malloc(sizeof(type)))"),
    ...macros("g_[try_]new0 g_slice_new0", "type, ...", "((type *)g_malloc0(sizeof(type)))"),
    "g_clear_pointer(address, destroy)": "do { destroy(*(address)); *(address) = 0; } while (0)",
    "g_slice_free(type, pointer)": "g_free(pointer)",
    "g_return_if_fail(condition)": "do { if (!(condition)) return; } while (0)",
    "g_return_val_if_fail(condition, result)": "do { if (!(condition)) return (result); } while (0)",
    ...macros("G_[UN]LIKELY", "x", "(x)"),
    ...table({ "g_autofree G_{BEGIN,END}_DECLS G_GNUC_{UNUSED,CONST,INTERNAL,WARN_UNUSED_RESULT}": "" }),
    G_STMT_START: "do",
    G_STMT_END: "while (0)",
  },
};
