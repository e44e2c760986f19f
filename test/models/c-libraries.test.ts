// For each C library: its defects, marked, beside correct twins that must stay silent.
import { test } from "node:test";
import { checkMarks } from "../support/scan-sources.js";

test("POSIX", () =>
  checkMarks({
    "a.c": `#include <pthread.h>
      static pthread_mutex_t plain = PTHREAD_MUTEX_INITIALIZER, nesting = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
      static pthread_rwlock_t rw = PTHREAD_RWLOCK_INITIALIZER;
      void twice(void) {
        pthread_mutex_lock(&plain);
        pthread_mutex_lock(&plain); // expect: double-lock
        pthread_mutex_unlock(&plain);
        pthread_mutex_unlock(&plain);
      }
      void nested(void) {
        pthread_mutex_lock(&nesting); pthread_mutex_lock(&nesting);
        pthread_mutex_unlock(&nesting); pthread_mutex_unlock(&nesting);
      }
      void inverted(void) {
        if (!pthread_rwlock_tryrdlock(&rw)) return; // allow: lock-leak
        pthread_rwlock_unlock(&rw); // expect: unheld-release
      }
      void tried(void) { if (pthread_rwlock_trywrlock(&rw) == 0) pthread_rwlock_unlock(&rw); }
      void busy(void) { if (pthread_mutex_trylock(&plain) != EBUSY) pthread_mutex_unlock(&plain); }`,
  }));

test("C11", () =>
  checkMarks({
    "a.c": `#include <threads.h>
      static mtx_t plain, nesting;
      void start(void) { mtx_init(&plain, mtx_plain); mtx_init(&nesting, mtx_timed | mtx_recursive); }
      void twice(void) {
        mtx_lock(&plain);
        mtx_lock(&plain); // expect: double-lock
        mtx_unlock(&plain);
        mtx_unlock(&plain);
      }
      void nested(void) { mtx_lock(&nesting); mtx_lock(&nesting); mtx_unlock(&nesting); mtx_unlock(&nesting); }
      void tried(void) { if (mtx_trylock(&plain) == thrd_success) mtx_unlock(&plain); }`,
  }));

test("GLib", () =>
  checkMarks({
    "a.c": `#include <glib.h>
      static GMutex gate; static GRWLock rw; static GRecMutex nesting;
      void checked(gpointer p) {
        g_mutex_lock(&gate); // expect: lock-leak
        g_return_if_fail(p != NULL);
        g_mutex_unlock(&gate);
      }
      void scoped(gpointer p) {
        g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&gate);
        g_return_if_fail(p != NULL);
      }
      void early(void) {
        g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&gate);
        g_clear_pointer(&locker, g_mutex_locker_free);
        scoped(NULL);
      }
      void again(void) {
        G_MUTEX_AUTO_LOCK(&gate, locker);
        scoped(NULL); // expect: double-lock
      }
      void nested(void) {
        g_autoptr(GRecMutexLocker) outer = g_rec_mutex_locker_new(&nesting);
        g_autoptr(GRecMutexLocker) inner = g_rec_mutex_locker_new(&nesting);
      }
      void mixed(void) {
        g_rw_lock_reader_lock(&rw);
        g_rw_lock_writer_unlock(&rw); // expect: release-mode-mismatch
      }
      void tried(void) { if (g_rw_lock_reader_trylock(&rw)) g_rw_lock_reader_unlock(&rw); }`,
  }));

test("libuv", () =>
  checkMarks({
    "a.c": `#include <uv.h>
      static uv_mutex_t plain, nesting; static uv_rwlock_t rw; static uv_cond_t ready;
      void start(void) { uv_mutex_init(&plain); uv_mutex_init_recursive(&nesting); uv_rwlock_init(&rw); }
      void twice(void) {
        uv_mutex_lock(&plain);
        uv_mutex_lock(&plain); // expect: double-lock
        uv_mutex_unlock(&plain);
        uv_mutex_unlock(&plain);
      }
      void nested(void) {
        uv_mutex_lock(&nesting); uv_mutex_lock(&nesting); uv_mutex_unlock(&nesting); uv_mutex_unlock(&nesting);
      }
      void mixed(void) {
        uv_rwlock_wrlock(&rw);
        uv_rwlock_rdunlock(&rw); // expect: release-mode-mismatch
      }
      void tried(void) { if (uv_rwlock_tryrdlock(&rw) == 0) uv_rwlock_rdunlock(&rw); }

      static int early, late;
      static void count(void *unused) { early++; late++; } // expect-one: data-race
      int main(void) {
        uv_thread_t thread;
        uv_thread_create(&thread, count, NULL);
        early++; // expect-one: data-race
        uv_thread_join(&thread);
        return late;
      }`,
  }));

test("OpenMP", () =>
  checkMarks({
    "compile_flags.txt": "-fopenmp",
    "a.c": `#include <omp.h>
      static omp_lock_t plain, forgotten; static omp_nest_lock_t nesting;
      void start(void) { omp_init_lock(&plain); omp_init_nest_lock(&nesting); }
      void twice(void) {
        omp_set_lock(&plain);
        omp_set_lock(&plain); // expect: double-lock
        omp_unset_lock(&plain);
        omp_unset_lock(&plain);
      }
      void nested(void) {
        omp_set_nest_lock(&nesting);
        if (omp_test_nest_lock(&nesting)) omp_unset_nest_lock(&nesting);
        omp_unset_nest_lock(&nesting);
      }
      void unprepared(void) {
        omp_set_lock(&forgotten); // expect: uninitialized-lock
        omp_unset_lock(&forgotten);
      }
      void work(void);
      static void inner(void) {
        #pragma omp critical(log)
        work();
      }
      void same_name(void) {
        #pragma omp critical(log)
        inner(); // expect: double-lock
      }
      void other_name(void) {
        #pragma omp critical(disk)
        inner();
      }`,
  }));

test("Solaris user threads, whose try-lock succeeds with 0", () =>
  checkMarks({
    "a.c": `#include <synch.h>
      static mutex_t gate = DEFAULTMUTEX, nesting;
      void start(void) { mutex_init(&nesting, USYNC_THREAD | LOCK_RECURSIVE, 0); }
      void inverted(void) {
        if (!mutex_trylock(&gate)) return; // allow: lock-leak
        mutex_unlock(&gate); // expect: unheld-release
      }
      void tried(void) { if (mutex_trylock(&gate) == 0) mutex_unlock(&gate); }
      void nested(void) { mutex_lock(&nesting); mutex_lock(&nesting); mutex_unlock(&nesting); mutex_unlock(&nesting); }`,
  }));
