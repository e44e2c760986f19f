import { c } from "./example.js";

export const contractExamples = {
  "missing-acquire": c`
    #include <windows.h>

    struct port { SRWLOCK lock; };

  - _Acquires_exclusive_lock_(port->lock)
  + _When_(return != 0, _Acquires_exclusive_lock_(port->lock))
    int claim(struct port *port, int wanted)
    {
        if (!wanted)
            return 0; // reported here
        AcquireSRWLockExclusive(&port->lock);
        return 1;
    }
  `,
  "lock-required": c`
    #include <windows.h>

    struct table { SRWLOCK lock; };

    _Requires_lock_held_(table->lock)
    void rehash(struct table *table);

    void grow(struct table *table)
    {
        AcquireSRWLockExclusive(&table->lock);
  +     rehash(table);
        ReleaseSRWLockExclusive(&table->lock);
  -     rehash(table); // reported here
    }
  `,
  "lock-excluded": c`
    #include <windows.h>

    struct table { SRWLOCK lock; int rows; };

    _Requires_lock_not_held_(table->lock)
    void notify_watchers(struct table *table);

    void add_row(struct table *table)
    {
        AcquireSRWLockExclusive(&table->lock);
        table->rows++;
  -     notify_watchers(table); // reported here
        ReleaseSRWLockExclusive(&table->lock);
  +     notify_watchers(table);
    }
  `,
  "no-locks-allowed": c`
    #include <windows.h>

    static SRWLOCK lock = SRWLOCK_INIT;
    static int errors;

    _Requires_no_locks_held_
    void show_dialog(int count);

    void fail(void)
    {
        AcquireSRWLockExclusive(&lock);
        int count = ++errors;
  -     show_dialog(count); // reported here
        ReleaseSRWLockExclusive(&lock);
  +     show_dialog(count);
    }
  `,
  "bad-annotation": c`
    #include <windows.h>

    struct job {
  -     _Has_lock_kind_(_Lock_kind_latch_) HANDLE done; // reported here
  +     _Has_lock_kind_(_Lock_kind_event_) HANDLE done;
    };
  `,
};
