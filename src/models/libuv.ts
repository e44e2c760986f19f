import {
  acquire,
  awaits,
  calls,
  destroy,
  detach,
  init,
  join,
  once,
  release,
  SHARED,
  signal,
  SLEEP,
  spawn,
  table,
  TIMED,
  tryAcquire,
  wait,
} from "./build.js";
import type { Library, TypeModel } from "./library.js";

const UV_EBUSY = -16;
const OR_BUSY = { failure: [UV_EBUSY] };

export const libuv: Library = {
  name: "libuv",
  headers: ["uv.h", "uv/"],
  types: table<TypeModel>({
    "uv_{mutex,rwlock}_t": { kind: "lock", needsInit: "always" },
    uv_cond_t: { kind: "condition" },
    uv_thread_t: { kind: "thread" },
    "uv_{sem,once,barrier,key,async}_t": { kind: "synchronized" },
  }),
  functions: calls({
    "uv_{mutex,rwlock}_init": init(1),
    uv_mutex_init_recursive: init(1, { as: "recursive-mutex" }),
    "uv_{mutex,rwlock}_destroy": destroy(1),
    "uv_mutex_lock uv_rwlock_wrlock": acquire(1),
    "uv_mutex_trylock uv_rwlock_trywrlock": tryAcquire(1, [0], OR_BUSY),
    "uv_mutex_unlock uv_rwlock_wrunlock": release(1),
    uv_rwlock_rdlock: acquire(1, SHARED),
    uv_rwlock_tryrdlock: tryAcquire(1, [0], { ...SHARED, ...OR_BUSY }),
    uv_rwlock_rdunlock: release(1, SHARED),
    uv_cond_wait: wait(2),
    uv_cond_timedwait: wait(2, TIMED),
    "uv_cond_{signal,broadcast} uv_sem_post uv_async_send": signal(1),
    uv_sem_init: init(1, { as: "semaphore", count: 2 }),
    "uv_sem_[try]wait": awaits(1),
    uv_barrier_wait: [signal(1), awaits(1)],
    uv_thread_create: spawn(2, { data: [3], handle: 1 }),
    uv_thread_create_ex: spawn(3, { data: [4], handle: 1 }),
    uv_thread_join: join(1),
    uv_thread_detach: detach(1),
    uv_once: once(2),
    uv_sleep: SLEEP,
  }),
  constants: { UV_EBUSY, UV_EAGAIN: -11, UV_ETIMEDOUT: -110, UV_ONCE_INIT: 0 },
};
