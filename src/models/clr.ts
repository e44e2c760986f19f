import {
  acquire,
  atomicRead,
  atomicWrite,
  calls,
  guard,
  OWNS,
  RECURSIVE,
  release,
  signal,
  SLEEP,
  TIMED,
  tryAcquire,
  wait,
} from "./build.js";
import type { Library } from "./library.js";

const THREADING = "System::Threading";

/** C++/CLI, where any object is a lock. */
export const clr: Library = {
  name: "clr",
  headers: ["msclr/", "vcclr.h"],
  types: {
    // A timeout throws, so the constructor and `acquire` return only with the lock.
    "msclr::lock": guard({
      ...RECURSIVE,
      lenient: true,
      tags: { lock_later: "defer" },
      methods: calls({
        acquire: acquire("this", RECURSIVE),
        try_acquire: tryAcquire("this", "true", RECURSIVE),
        release: release("this"),
        is_locked: OWNS,
      }),
    }),
  },
  functions: calls({
    [`${THREADING}::Monitor::Enter`]: acquire(1, { ...RECURSIVE, flag: 2 }),
    [`${THREADING}::Monitor::TryEnter`]: {
      overloads: [
        { arity: 3, effects: [tryAcquire(1, "true", { ...RECURSIVE, flag: 3 })] },
        { effects: [tryAcquire(1, "true", { ...RECURSIVE, flag: 2 })] },
      ],
    },
    [`${THREADING}::Monitor::Exit`]: release(1),
    [`${THREADING}::Monitor::Wait`]: { overloads: [{ arity: 1, effects: [wait(1)] }, { effects: [wait(1, TIMED)] }] },
    [`${THREADING}::Monitor::Pulse[All]`]: signal(1),
    [`${THREADING}::Monitor::IsEntered`]: { do: "is-held", lock: 1 },
    [`${THREADING}::Thread::Sleep`]: SLEEP,
    [`${THREADING}::Interlocked::{Increment,Decrement,Add,Exchange,CompareExchange}`]: atomicWrite(1),
    [`${THREADING}::Interlocked::Read`]: atomicRead(1),
  }),
};
