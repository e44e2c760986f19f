// For each C++ library: its defects, marked, beside correct twins that must stay silent.
import { test } from "node:test";
import { checkMarks } from "../support/scan-sources.js";

test("the standard library", () =>
  checkMarks({
    "a.cpp": `#include <mutex>
      std::mutex a, b; std::recursive_mutex nesting; std::shared_mutex rw;
      void twice() {
        std::scoped_lock both(a, b);
        std::lock_guard<std::mutex> again(b); // expect: double-lock
      }
      void nested() { std::unique_lock outer(nesting); std::unique_lock inner(nesting); }
      void tried() { if (std::try_lock(a, b) == -1) { a.unlock(); b.unlock(); } }
      void mixed() {
        rw.lock_shared();
        rw.unlock(); // expect: release-mode-mismatch
      }`,
  }));

test("Boost", () =>
  checkMarks({
    "a.cpp": `#include <boost/thread.hpp>
      typedef boost::mutex Gate;
      Gate gate; boost::upgrade_mutex rw; boost::null_mutex none;
      void take() { Gate::scoped_lock hold(gate); }
      void held() {
        boost::strict_lock<Gate> hold(gate);
        take(); // expect: double-lock
      }
      void reversed() {
        boost::unique_lock<Gate> hold(gate);
        boost::reverse_lock<boost::unique_lock<Gate>> pause(hold);
        take();
      }
      void tried() { Gate::scoped_try_lock hold(gate); if (!hold.owns_lock()) take(); }
      void upgraded() { rw.lock_upgrade(); rw.unlock_upgrade_and_lock(); rw.unlock(); }
      void not_upgraded() {
        rw.lock_upgrade();
        rw.unlock(); // expect: release-mode-mismatch
      }
      void inert() { boost::lock_guard<boost::null_mutex> a(none); boost::lock_guard<boost::null_mutex> b(none); }`,
  }));

test("a boost::thread terminates the program only from version 3", () => {
  const source = (version, mark) => `#define BOOST_THREAD_VERSION ${version}
    #include <boost/thread.hpp>
    void work();
    void start${version}() { boost::thread worker(work); } ${mark}`;
  return checkMarks({ "old.cpp": source(2, ""), "new.cpp": source(4, "// expect: thread-not-joined") });
});

test("Qt", () =>
  checkMarks({
    "a.cpp": `#include <QMutex>
      class Feed : public QObject {
        Q_OBJECT
      public:
        Feed() : old(QMutex::Recursive) {}
        void take() { QMutexLocker locker(&gate); }
        void paused() { QMutexLocker locker(&gate); locker.unlock(); take(); locker.relock(); }
        void lenient() { QMutexLocker locker(&gate); locker.relock(); locker.unlock(); locker.unlock(); }
        void nested() { QMutexLocker outer(&old); QMutexLocker inner(&old); }
        void forever_tried() { gate.tryLock(-1); gate.unlock(); }
      public slots:
        void held() {
          QMutexLocker<QMutex> locker(&gate);
          take(); // expect: double-lock
          emit changed();
        }
        void upgrade() {
          QReadLocker reading(&rw);
          QWriteLocker writing(&rw); // expect: double-lock
        }
        void tried() { if (rw.tryLockForRead(10)) rw.unlock(); }
      signals:
        void changed();
      private:
        QMutex gate, old; QReadWriteLock rw;
      };
      Q_GLOBAL_STATIC(QMutex, shared)
      void called() { QMutexLocker locker(shared()); }
      void converted() {
        QMutexLocker locker(shared);
        called(); // expect: double-lock
      }`,
  }));

test("wxWidgets", () =>
  checkMarks({
    "a.cpp": `#include <wx/thread.h>
      wxMutex gate, nesting(wxMUTEX_RECURSIVE); wxCriticalSection section;
      wxCondition ready(gate);
      bool isReady();
      void inverted() {
        if (gate.TryLock()) // allow: lock-leak
          gate.Unlock(); // expect: unheld-release
      }
      void tried() {
        if (gate.TryLock() == wxMUTEX_NO_ERROR) gate.Unlock();
        if (section.TryEnter()) section.Leave();
      }
      void nested() { wxMutexLocker a(nesting), b(nesting); wxCriticalSectionLocker c(section), d(section); }
      void twice() {
        wxMutexLocker outer(gate);
        wxMutexLocker inner(gate); // expect: double-lock
      }
      void once() {
        wxMutexLocker hold(gate);
        ready.Wait(); // expect: wait-without-predicate
      }
      void looped() { wxMutexLocker hold(gate); while (!isReady()) ready.Wait(); }`,
  }));

test("TBB", () =>
  checkMarks({
    "a.cpp": `#include <oneapi/tbb.h>
      using Gate = oneapi::tbb::queuing_mutex;
      Gate gate; tbb::spin_rw_mutex rw;
      void take() { Gate::scoped_lock hold(gate); }
      void held() {
        Gate::scoped_lock hold;
        hold.acquire(gate);
        take(); // expect: double-lock
      }
      void released() { Gate::scoped_lock hold(gate); hold.release(); take(); }
      void tried() { Gate::scoped_lock hold; if (!hold.try_acquire(gate)) take(); }
      void upgraded() { tbb::spin_rw_mutex::scoped_lock hold(rw, false); hold.upgrade_to_writer(); }
      int before_wait() {
        int n = 0;
        tbb::task_group group;
        group.run([&] { n++; }); // expect-one: data-race
        n++; // expect-one: data-race
        group.wait();
        return n;
      }
      int after_wait() { int n = 0; tbb::task_group group; group.run([&] { n++; }); group.wait(); return n; }`,
  }));

test("Abseil", () =>
  checkMarks({
    "a.cpp": `#include "absl/synchronization/mutex.h"
      absl::Mutex mu; absl::CondVar changed; absl::Condition ready();
      void take() { absl::MutexLock hold(&mu); }
      void reading() {
        absl::ReaderMutexLock hold(mu);
        take(); // expect: double-lock
      }
      void released() { absl::ReleasableMutexLock hold(&mu); hold.Release(); take(); }
      void timed_out() {
        if (!mu.LockWhenWithTimeout(ready(), absl::Seconds(1))) return; // expect: lock-leak
        mu.Unlock();
      }
      void awaited() { absl::MutexLock hold(&mu); mu.Await(ready()); }
      void waited() {
        absl::MutexLock hold(&mu);
        changed.Wait(&mu); // expect: wait-without-predicate
      }`,
  }));
