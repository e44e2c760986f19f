// For each Windows library: its defects, marked, beside correct twins that must stay silent.
import { test } from "node:test";
import { checkMarks } from "../support/scan-sources.js";

test("Win32", () =>
  checkMarks({
    "a.c": `#include <windows.h>
      static SRWLOCK slim = SRWLOCK_INIT; static CRITICAL_SECTION section; static HANDLE mutex, event;
      void Start(void) {
        InitializeCriticalSection(&section);
        mutex = CreateMutex(NULL, FALSE, NULL);
        event = CreateEvent(NULL, FALSE, FALSE, NULL);
      }
      void Mixed(void) {
        AcquireSRWLockShared(&slim);
        ReleaseSRWLockExclusive(&slim); // expect: release-mode-mismatch
      }
      void Nested(void) {
        EnterCriticalSection(&section);
        if (TryEnterCriticalSection(&section) == TRUE) LeaveCriticalSection(&section);
        LeaveCriticalSection(&section);
      }
      void Untested(void) {
        WaitForSingleObject(mutex, 100);
        ReleaseMutex(mutex); // expect: unheld-release
      }
      void Tested(void) {
        WaitForSingleObject(event, INFINITE);
        if (WaitForSingleObject(mutex, 100) == WAIT_OBJECT_0) ReleaseMutex(mutex);
        if (WaitForSingleObject(mutex, 100) != WAIT_TIMEOUT) ReleaseMutex(mutex);
      }`,
  }));

test("a wait for several handles takes all of them, or the one that its result names", () =>
  checkMarks({
    "a.c": `#include <windows.h>
      static HANDLE mutex, stop;
      void Start(void) { mutex = CreateMutex(NULL, FALSE, NULL); stop = CreateEvent(NULL, TRUE, FALSE, NULL); }
      DWORD Worker(void *unused) {
        HANDLE both[] = { stop, mutex };
        while (WaitForMultipleObjects(2, both, FALSE, INFINITE) != WAIT_OBJECT_0) ReleaseMutex(mutex);
        return 0;
      }
      void All(void) {
        HANDLE both[2];
        both[0] = mutex;
        both[1] = stop;
        if (WaitForMultipleObjects(2, both, TRUE, 100) == WAIT_OBJECT_0) ReleaseMutex(mutex);
      }
      void Either(void) {
        HANDLE both[] = { mutex, stop };
        WaitForMultipleObjects(2, both, FALSE, INFINITE);
        ReleaseMutex(mutex); // expect: unheld-release
      }`,
  }));

test("_At_ puts a guard on what a parameter points at", () =>
  checkMarks({
    "a.c": `#include <windows.h>
      static SRWLOCK gate;
      _At_(*n, _Guarded_by_(gate)) void Bare(int *n) { *n = 1; } // expect: guarded-access
      _At_(*n, _Guarded_by_(gate)) void Held(int *n) {
        AcquireSRWLockExclusive(&gate); *n = 1; ReleaseSRWLockExclusive(&gate);
      }`,
  }));

test("MFC", () =>
  checkMarks({
    "a.cpp": `#include <afxmt.h>
      CCriticalSection section; CMutex mutex; CEvent event;
      void Leak(int n) {
        section.Lock(100); // expect: lock-leak
        if (n) return;
        section.Unlock();
      }
      void Untested() {
        mutex.Lock(100);
        mutex.Unlock(); // expect: unheld-release
      }
      void Endless() { mutex.Lock(); if (mutex.Lock(100)) mutex.Unlock(); mutex.Unlock(); }
      _Requires_lock_held_(section) void Required();
      void NeverLocked() {
        CSingleLock hold(&section);
        Required(); // expect: lock-required
      }
      void Locked(int n) { CSingleLock hold(&section); hold.Lock(); Required(); if (n) hold.Unlock(); }
      void Waited() { CSingleLock a(&event, TRUE); CSingleLock b(&event, TRUE); }`,
  }));

test("ATL", () =>
  checkMarks({
    "a.cpp": `#include <atlbase.h>
      static CComCriticalSection forgotten, prepared; static ATL::CComAutoCriticalSection automatic;
      void Start() { prepared.Init(); }
      void Unprepared() {
        CComCritSecLock<CComCriticalSection> hold(forgotten); // expect: uninitialized-lock
      }
      void Prepared() {
        CComCritSecLock<CComCriticalSection> hold(prepared, false);
        if (FAILED(hold.Lock())) return;
        if (FAILED(automatic.Lock())) return;
        automatic.Unlock();
      }`,
  }));

test("C++/CLI", () =>
  checkMarks({
    "a.cpp": `#include <msclr/lock.h>
      using namespace System::Threading;
      public ref class Till {
        System::Object^ gate;
        int count;
      public:
        void Leak(int n) {
          Monitor::Enter(gate); // expect: lock-leak
          if (n) return;
          Monitor::Exit(gate);
        }
        void Finally(int n) {
          bool taken = false;
          try { Monitor::Enter(gate, taken); if (n) return; } finally { if (taken) Monitor::Exit(gate); }
        }
        void Tried() {
          bool taken = false;
          Monitor::TryEnter(gate, 100, taken);
          if (taken) Monitor::Exit(gate);
          if (Monitor::TryEnter(gate, 100)) Monitor::Exit(gate);
        }
        void Nested() { msclr::lock outer(gate); msclr::lock inner(gate); inner.acquire(); }
        void Later() {
          msclr::lock hold(gate, msclr::lock_later);
          if (hold.try_acquire(100)) count++;
          hold.release();
        }
      };`,
  }));
