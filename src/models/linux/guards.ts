// The kernel's scope guards, as variables that hold the lock and have its release as their cleanup function.
import { macros, names } from "../build.js";

/** `fails` takes the lock `l`, and is true if it could not. */
function guardClass(name: string, fails: string, unlock: string): Record<string, string> {
  return { [`__guard_fails_${name}(l)`]: fails, [`__guard_exit_${name}`]: unlock };
}

function certain(name: string, lock: string, unlock: string): Record<string, string> {
  return guardClass(name, `(${lock}(l), 0)`, unlock);
}

function spinning(name: string, prefix: string): Record<string, string>[] {
  // What happens to interrupts does not matter here, so the plain calls stand for every variant.
  return names(`${name}[_bh,_irq,_irqsave]`).flatMap((variant) => [
    certain(variant, `${prefix}_lock`, `${prefix}_unlock`),
    guardClass(`${variant}_try`, `!${prefix}_trylock(l)`, `${prefix}_unlock`),
  ]);
}

const CLASSES = [
  certain("mutex", "mutex_lock", "mutex_unlock"),
  guardClass("mutex_try", "!mutex_trylock(l)", "mutex_unlock"),
  guardClass("mutex_intr", "mutex_lock_interruptible(l)", "mutex_unlock"),
  guardClass("mutex_kill", "mutex_lock_killable(l)", "mutex_unlock"),
  certain("rwsem_read", "down_read", "up_read"),
  guardClass("rwsem_read_try", "!down_read_trylock(l)", "up_read"),
  guardClass("rwsem_read_intr", "down_read_interruptible(l)", "up_read"),
  certain("rwsem_write", "down_write", "up_write"),
  guardClass("rwsem_write_try", "!down_write_trylock(l)", "up_write"),
  guardClass("rwsem_write_kill", "down_write_killable(l)", "up_write"),
  certain("rcu", "rcu_read_lock", "rcu_read_unlock"),
  certain("srcu", "srcu_read_lock", "srcu_read_unlock"),
  ...spinning("spinlock", "spin"),
  ...spinning("raw_spinlock", "raw_spin"),
  ...spinning("read_lock", "read"),
  ...spinning("write_lock", "write"),
];

export const guardMacros: Record<string, string> = Object.assign(
  {
    "__guard_paste(a, b)": "a##b",
    "__guard_name(line)": "__guard_paste(__guard_, line)",
    "__guard_second(first, second, ...)": "second",
    "__guard_lock(...)": "__guard_second(0, ##__VA_ARGS__, 0)",
    "__guard_variable(class)": "void *__guard_name(__LINE__) __attribute__((cleanup(__guard_exit_##class)))",
    // `guard(class)` is followed by its own argument list, which the macro that it ends with picks up.
    "guard(class)": "__guard_variable(class) = __guard_enter_##class",
    "scoped_guard(class, ...)": "scoped_cond_guard(class, , __VA_ARGS__)",
    "scoped_cond_guard(class, fail, ...)":
      "if (__guard_fails_##class(__VA_ARGS__)) { fail; } else for (__guard_variable(class) = " +
      "__guard_lock(__VA_ARGS__), *__guard_done = 0; !__guard_done; __guard_done = (void *)1)",
    "__guard_enter_rcu()": "(rcu_read_lock(), 0)",
    // A conditional class leaves its result in a variable for `ACQUIRE_ERR`. Its lock is not followed.
    "ACQUIRE(class, name)": "int name = __guard_unknown",
    "ACQUIRE_ERR(class, result)": "(*(result))",
    ...macros("DEFINE_GUARD[_COND] DEFINE_LOCK_GUARD_{0,1,1_COND}", "...", ""),
  },
  ...CLASSES,
  ...names("mutex rwsem_{read,write} srcu {spinlock,raw_spinlock,read_lock,write_lock}[_bh,_irq,_irqsave]").map(
    (name) => ({ [`__guard_enter_${name}(l)`]: `(__guard_fails_${name}(l), l)` }),
  ),
);
