import { markedTests } from "../threads/check.js";

const { cpp } = markedTests("thread-not-joined");

cpp(
  "a local thread must be joined on every way out",
  `
  void work(); bool ok();
  void never() { std::thread t(work); } // expect: thread-not-joined
  void thrown() { std::thread t(work); if (!ok()) throw 1; t.join(); } // expect: thread-not-joined
  void oneSide() { std::thread t(work); if (ok()) t.join(); } // expect: thread-not-joined
  void temporary() { std::thread{work}; } // expect: thread-not-joined
  void tested() { std::thread t(work); if (t.joinable()) t.join(); }
  void matched(bool on) { std::thread t; if (on) t = std::thread(work); work(); if (on) t.join(); }
  void caught() { std::thread t(work); try { work(); } catch (...) { t.join(); throw; } t.join(); }`,
);

cpp(
  "a thread that is moved or passed on is its new owner's",
  `
  void work(); void keep(std::thread t);
  void finish(std::thread &t) { t.join(); }
  std::thread make() { return std::thread(work); } // expect: thread-not-joined
  std::thread build() { std::thread t(work); return t; }
  void dropsResult() { std::thread t = make(); }
  void joinsResult() { std::thread t = build(); t.join(); }
  void moved() { std::thread t(work); std::thread u = std::move(t); u.join(); }
  void given() { std::thread t(work); keep(std::move(t)); }
  void helped() { std::thread t(work); finish(t); }`,
);

cpp(
  "threads in a local container",
  `
  #include <algorithm>
  void work();
  void forgotten(int n) {
    std::vector<std::thread> all;
    for (int i = 0; i < n; ++i) all.push_back(std::thread(work)); // expect: thread-not-joined
  }
  void byIndex(int n) {
    std::vector<std::thread> all(n);
    for (int i = 0; i < n; ++i) all[i] = std::thread(work);
    for (int i = 0; i < n; ++i) all[i].join();
  }
  void byIterator(int n) {
    std::vector<std::thread> all;
    for (int i = 0; i < n; ++i) { std::thread t(work); all.push_back(std::move(t)); }
    for (auto it = all.begin(); it != all.end(); ++it) it->join();
  }
  void byAlgorithm(int n) {
    std::vector<std::thread> all;
    for (int i = 0; i < n; ++i) all.emplace_back(work);
    std::for_each(all.begin(), all.end(), [](std::thread &t) { t.join(); });
  }
  void byMember(int n) {
    std::vector<std::thread> all;
    for (int i = 0; i < n; ++i) all.emplace_back(work);
    std::for_each(all.begin(), all.end(), std::mem_fn(&std::thread::join));
  }`,
);

cpp(
  "a handle that is assigned over",
  `
  void work(); bool again();
  void loop() { std::thread t; while (again()) t = std::thread(work); t.join(); } // expect: thread-not-joined
  void joined() { std::thread t; while (again()) { if (t.joinable()) t.join(); t = std::thread(work); } t.join(); }
  class Once {
  public:
    ~Once() { if (t_.joinable()) t_.join(); }
    void start() { if (started_) return; started_ = true; t_ = std::thread(work); }
  private:
    bool started_ = false;
    std::thread t_;
  };
  void twice() { Once once; once.start(); once.start(); }`,
);

cpp(
  "a member thread",
  `
  void work();
  struct Bare { std::thread t; void start() { t = std::thread(work); } }; // expect: thread-not-joined
  struct Loose { std::thread t; void start() { t = std::thread(work); t.detach(); } };
  struct Elsewhere { std::thread t; ~Elsewhere(); void start() { t = std::thread(work); } };
  struct Manual { std::thread t; void start() { t = std::thread(work); } void stop() { t.join(); } };
  struct Missed { std::thread t; void start() { t = std::thread(work); } void stop() { t.join(); } }; // expect: thread-not-joined
  void use() { Manual a; a.start(); a.stop(); Missed b; b.start(); Elsewhere c; c.start(); }`,
);

cpp(
  "a thread in a map, or joined by another thread",
  `
  void work();
  void mapped() {
    std::map<int, std::thread> all;
    all.emplace(1, std::thread(work));
    for (auto &[id, thread] : all) thread.join();
  }
  void delegated() { std::thread t(work); std::thread u([&] { t.join(); }); u.join(); }`,
);

cpp(
  "a callee that throws between the start and the join",
  `
  void work(); void opaque();
  void check(int n) { if (n < 0) throw n; }
  void bare(int n) { std::thread t(work); check(n); t.join(); } // expect: thread-not-joined
  void unknown() { std::thread t(work); opaque(); t.join(); }
  void caught(int n) { std::thread t(work); try { check(n); } catch (...) {} t.join(); }
  void earlier(int n) { check(n); std::thread t(work); t.join(); check(n); }`,
);
