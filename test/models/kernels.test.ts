// For each kernel: its defects, marked, beside correct twins that must stay silent.
import { test } from "node:test";
import { checkMarks } from "../support/scan-sources.js";

test("Linux", () =>
  checkMarks({
    "a.c": `#include <linux/mutex.h>
      static DEFINE_MUTEX(gate); static DEFINE_SPINLOCK(spin); static DECLARE_RWSEM(rw);
      void inverted(void) {
        if (mutex_trylock(&gate)) return; // allow: lock-leak
        mutex_unlock(&gate); // expect: unheld-release
      }
      void tried(void) { if (mutex_trylock(&gate)) mutex_unlock(&gate); }
      int interrupted(void) {
        if (mutex_lock_interruptible(&gate) < 0) return -EINTR;
        mutex_unlock(&gate);
        return 0;
      }
      SYSCALL_DEFINE2(poke, int, fd, char *, name) {
        unsigned long flags;
        spin_lock_irqsave(&spin, flags); // expect: lock-leak
        if (fd < 0) return -EBADF;
        spin_unlock_irqrestore(&spin, flags);
        return 0;
      }
      void downgraded(void) { down_write(&rw); downgrade_write(&rw); up_read(&rw); }
      void mixed(void) {
        down_write(&rw);
        up_read(&rw); // expect: release-mode-mismatch
      }
      void read_sections(void) { rcu_read_lock(); rcu_read_lock(); rcu_read_unlock(); rcu_read_unlock(); }`,
  }));

test("Linux's scope guards", () =>
  checkMarks({
    "a.c": `#include <linux/cleanup.h>
      static DEFINE_MUTEX(gate);
      int guarded(int n) { guard(mutex)(&gate); if (n) return 1; return 0; }
      void inside(void) {
        scoped_guard(mutex, &gate)
          guarded(0); // expect: double-lock
      }
      void after(int n) {
        scoped_guard(mutex, &gate) { if (n) break; }
        guarded(0);
      }
      int conditional(void) {
        scoped_cond_guard(mutex_intr, return -EINTR, &gate) { guard(rcu)(); }
        return guarded(0);
      }`,
  }));

test("Solaris's kernel", () =>
  checkMarks({
    "a.c": `#include <sys/ksynch.h>
      static kmutex_t gate; static krwlock_t rw;
      void inverted(void) {
        if (mutex_tryenter(&gate)) return; // allow: lock-leak
        mutex_exit(&gate); // expect: unheld-release
      }
      void tried(void) { if (mutex_tryenter(&gate)) mutex_exit(&gate); }
      void read_twice(void) {
        rw_enter(&rw, RW_READER);
        rw_enter(&rw, RW_READER); // expect: double-lock
        rw_exit(&rw);
        rw_exit(&rw);
      }
      void read_past_writers(void) {
        rw_enter(&rw, RW_READER); rw_enter(&rw, RW_READER_STARVEWRITER); rw_exit(&rw); rw_exit(&rw);
      }
      void downgraded(void) { rw_enter(&rw, RW_WRITER); rw_downgrade(&rw); rw_exit(&rw); }`,
  }));

test("WDK", () =>
  checkMarks({
    "a.c": `#include <ntddk.h>
      typedef struct { KSPIN_LOCK spin; KMUTEX mutex; KEVENT done; ERESOURCE table; WDFWAITLOCK wait; } DEVICE;
      void Start(IN DEVICE *d) {
        KeInitializeSpinLock(&d->spin); KeInitializeMutex(&d->mutex, 0); ExInitializeResourceLite(&d->table);
        KeInitializeEvent(&d->done, NotificationEvent, FALSE);
      }
      NTSTATUS QueuedLeak(DEVICE *d, int n) {
        KLOCK_QUEUE_HANDLE handle;
        KeAcquireInStackQueuedSpinLock(&d->spin, &handle); // expect: lock-leak
        if (n) return STATUS_UNSUCCESSFUL;
        KeReleaseInStackQueuedSpinLock(&handle);
        return STATUS_SUCCESS;
      }
      void Queued(DEVICE *d) {
        KLOCK_QUEUE_HANDLE handle;
        KeAcquireInStackQueuedSpinLock(&d->spin, &handle);
        KeReleaseInStackQueuedSpinLock(&handle);
      }
      void TimeoutPassesForSuccess(DEVICE *d, PLARGE_INTEGER timeout) {
        if (NT_SUCCESS(KeWaitForSingleObject(&d->mutex, Executive, KernelMode, FALSE, timeout)))
          KeReleaseMutex(&d->mutex, FALSE); // expect: unheld-release
      }
      void Timed(DEVICE *d, PLARGE_INTEGER timeout) {
        if (WdfWaitLockAcquire(d->wait, timeout) == STATUS_SUCCESS) WdfWaitLockRelease(d->wait);
      }
      void Waits(DEVICE *d) {
        KeWaitForSingleObject(&d->mutex, Executive, KernelMode, FALSE, NULL);
        KeReleaseMutex(&d->mutex, FALSE);
        KeWaitForSingleObject(&d->done, Executive, KernelMode, FALSE, NULL);
      }
      void Upgrade(DEVICE *d) {
        ExAcquireResourceSharedLite(&d->table, TRUE);
        ExAcquireResourceExclusiveLite(&d->table, TRUE); // expect: double-lock
        ExReleaseResourceLite(&d->table);
        ExReleaseResourceLite(&d->table);
      }
      void Nested(DEVICE *d) {
        KeEnterCriticalRegion();
        ExAcquireResourceExclusiveLite(&d->table, TRUE);
        if (ExAcquireResourceSharedLite(&d->table, FALSE)) ExReleaseResourceLite(&d->table);
        ExReleaseResourceLite(&d->table);
        KeLeaveCriticalRegion();
      }
      void Cancel(PDEVICE_OBJECT device, PIRP irp) { IoReleaseCancelSpinLock(irp->CancelIrql); }`,
  }));

test("SAL's names for the WDK's hidden locks", () =>
  checkMarks({
    "a.c": `#include <ntddk.h>
      _Requires_lock_held_(_Global_cancel_spin_lock_) void Dequeue(void);
      void Bare(void) { Dequeue(); } // expect: lock-required
      void Held(void) { KIRQL irql; IoAcquireCancelSpinLock(&irql); Dequeue(); IoReleaseCancelSpinLock(irql); }`,
  }));

test("FreeRTOS", () =>
  checkMarks({
    "a.c": `#include "FreeRTOS.h"
      #include "semphr.h"
      static SemaphoreHandle_t gate, nesting, ready;
      void start(void) {
        gate = xSemaphoreCreateMutex(); nesting = xSemaphoreCreateRecursiveMutex(); ready = xSemaphoreCreateBinary();
      }
      void leak(int n) {
        xSemaphoreTake(gate, portMAX_DELAY); // expect: lock-leak
        if (n) return;
        xSemaphoreGive(gate);
      }
      void untested(void) {
        xSemaphoreTake(gate, 10);
        xSemaphoreGive(gate); // expect: unheld-release
      }
      void tested(void) { if (xSemaphoreTake(gate, 10) == pdTRUE) xSemaphoreGive(gate); }
      void signalled(int n) { xSemaphoreTake(ready, portMAX_DELAY); if (n) xSemaphoreGive(ready); }
      void nested(void) {
        xSemaphoreTakeRecursive(nesting, portMAX_DELAY); xSemaphoreTakeRecursive(nesting, portMAX_DELAY);
        xSemaphoreGiveRecursive(nesting); xSemaphoreGiveRecursive(nesting);
      }
      void critical(int n) {
        taskENTER_CRITICAL(); // expect: lock-leak
        if (n) return;
        taskEXIT_CRITICAL();
      }`,
  }));

test("Zephyr", () =>
  checkMarks({
    "a.c": `#include <zephyr/kernel.h>
      K_MUTEX_DEFINE(gate); static struct k_spinlock spin;
      void untested(void) {
        k_mutex_lock(&gate, K_MSEC(5));
        k_mutex_unlock(&gate); // expect: unheld-release
      }
      void nested(void) {
        k_mutex_lock(&gate, K_FOREVER);
        if (k_mutex_lock(&gate, K_NO_WAIT) == 0) k_mutex_unlock(&gate);
        k_mutex_unlock(&gate);
      }
      void broken(void) {
        K_SPINLOCK(&spin) { if (failed()) break; } // expect: lock-leak
      }
      void left(void) { K_SPINLOCK(&spin) { if (failed()) K_SPINLOCK_BREAK; } }

      static void tick(void *a, void *b, void *c) { k_mutex_lock(&gate, K_FOREVER); } // expect: lock-leak
      static void tock(void *a, void *b, void *c) { k_mutex_lock(&gate, K_FOREVER); k_mutex_unlock(&gate); }
      K_THREAD_DEFINE(ticker, 512, tick, NULL, NULL, NULL, 5, 0, 0);
      K_THREAD_DEFINE(tocker, 512, tock, NULL, NULL, NULL, 5, 0, 0);`,
  }));
