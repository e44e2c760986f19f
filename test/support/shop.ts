import { databaseOf, type Files } from "./project.js";

export const SHOP_UNITS = ["audit.c", "clock.c", "pay.c", "till.c"];

/** A small program with one leak through a wrapper in another file, and one double lock in a header. */
export const SHOP = {
  "compile_commands.json": databaseOf(SHOP_UNITS, "-Ilocal -Iinclude"),
  "include/till.h": `#pragma once
#include <pthread.h>
struct till { pthread_mutex_t lock; int coins; };
void till_open(struct till *till);
void till_close(struct till *till);
static inline void till_check(struct till *till)
{
    pthread_mutex_lock(&till->lock);
    pthread_mutex_lock(&till->lock); // expect: double-lock
    pthread_mutex_unlock(&till->lock);
}
`,
  "audit.c": `#include "till.h"
void audit(struct till *till)
{
    till_open(till);
#ifdef TWICE
    till_open(till);
#endif
    till->coins++;
    till_close(till);
}
`,
  "clock.c": `int ticks(int hours) { return hours * 3600; }
`,
  "pay.c": `#include "till.h"
int pay(struct till *till, int coins)
{
    till_open(till); // expect: lock-leak
    if (coins < 0)
        return -1;
    till_close(till);
    return 0;
}
`,
  "till.c": `#include "till.h"
void till_open(struct till *till) { pthread_mutex_lock(&till->lock); }
void till_close(struct till *till) { pthread_mutex_unlock(&till->lock); }
`,
} satisfies Files;

export const SHOP_FINDINGS = ["include/till.h:9 double-lock", "pay.c:4 lock-leak"];
