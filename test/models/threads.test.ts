// Each library's way to start and join a thread: a race before the join, and none after it.
import { test } from "node:test";
import { checkMarks } from "../support/scan-sources.js";

const STARTERS = {
  C11: ["threads.h", "thrd_t t; thrd_create(&t, work, 0);", "thrd_join(t, 0);"],
  Win32: ["windows.h", "HANDLE t = CreateThread(0, 0, work, 0, 0, 0);", "WaitForSingleObject(t, INFINITE);"],
  "Win32, with many handles": [
    "windows.h",
    "HANDLE t[1]; t[0] = (HANDLE)_beginthreadex(0, 0, work, 0, 0, 0);",
    "WaitForMultipleObjects(1, t, TRUE, INFINITE);",
  ],
  MFC: ["afxwin.h", "CWinThread *t = AfxBeginThread(work, 0);", "WaitForSingleObject(t->m_hThread, INFINITE);"],
  GLib: ["glib.h", 'GThread *t = g_thread_new("t", work, 0);', "g_thread_join(t);"],
  Boost: ["boost/thread.hpp", "boost::thread_group t; t.create_thread([] { work(0); });", "t.join_all();"],
  QThread: ["QThread", "QThread *t = QThread::create(work, nullptr); t->start();", "t->wait();"],
  QThreadPool: ["QThreadPool", "QThreadPool t; t.start([] { work(0); });", "t.waitForDone();"],
  QtConcurrent: ["QtConcurrent", "QFuture<int> t = QtConcurrent::run(work, nullptr);", "t.waitForFinished();"],
  Solaris: ["synch.h", "thread_t t; thr_create(0, 0, work, 0, 0, &t);", "thr_join(t, 0, 0);"],
  Linux: ["linux/kthread.h", 'struct task_struct *t = kthread_run(work, 0, "t");', "kthread_stop(t);"],
  Zephyr: [
    "zephyr/kernel.h",
    "static struct k_thread t; k_thread_create(&t, 0, 0, work, 0, 0, 0, 5, 0, K_NO_WAIT);",
    "k_thread_join(&t, K_FOREVER);",
  ],
  FreeRTOS: [
    "FreeRTOS.h",
    'done = xSemaphoreCreateBinary(); xTaskCreate(work, "t", 128, 0, 1, 0);',
    "xSemaphoreTake(done, portMAX_DELAY);",
    "xSemaphoreGive(done);",
  ],
  WDK: [
    "wdm.h",
    "HANDLE t; KeInitializeEvent(done, 0, FALSE); PsCreateSystemThread(&t, 0, 0, 0, 0, work, 0);",
    "KeWaitForSingleObject(done, Executive, KernelMode, FALSE, NULL);",
    "KeSetEvent(done, 0, FALSE);",
  ],
};

for (const [library, [header, start, join, finish = ""]] of Object.entries(STARTERS)) {
  test(library, () =>
    checkMarks({
      "a.cpp": `#include <${header}>
        static int early, late;
        static void *done;
        static int work(void *) {
          early++; // expect-one: data-race
          late++;
          ${finish}
          return 0;
        }
        int main() {
          ${start}
          early++; // expect-one: data-race
          ${join}
          return late;
        }`,
    }),
  );
}
