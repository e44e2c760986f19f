import { test } from "node:test";
import { checkMarks } from "../support/scan-sources.js";
import { markedTests } from "../threads/check.js";

const { c, cpp, win32 } = markedTests("dangling-thread-argument");

c(
  "a local given to a thread that outlives the function, also through a wrapper or a heap block",
  `
  struct job { int *value; };
  static sem_t copied;
  static void *work(void *arg) { printf("%d", *(int *)arg); return NULL; }
  static void *unpack(void *arg) { struct job *job = arg; printf("%d", *job->value); return NULL; }
  static void *copy(void *arg) { int n = *(int *)arg; sem_post(&copied); printf("%d", n); return NULL; }
  static void spawn(void *(*run)(void *), void *arg) { pthread_t t; pthread_create(&t, 0, run, arg); pthread_detach(t); }
  void direct(pthread_t *t) { int n = 1; pthread_create(t, 0, work, &n); } // expect: dangling-thread-argument
  void parameter(int n) { spawn(work, &n); } // expect: dangling-thread-argument
  void packed(void) {
    int n = 1;
    struct job *job = malloc(sizeof *job);
    job->value = &n;
    spawn(unpack, job); // expect: dangling-thread-argument
  }
  void handshake(void) { int n = 1; spawn(copy, &n); sem_wait(&copied); }
  void lasting(void) { static int n; spawn(work, &n); }
  void callers(int *n) { spawn(work, n); }
  int main(void) { int n = 1; spawn(work, &n); return 0; }`,
);

c(
  "a local of the loop's body is gone before the joins",
  `
  struct job { int id; };
  static void *work(void *arg) { printf("%d", ((struct job *)arg)->id); return NULL; }
  int main(void) {
    pthread_t t[4];
    for (int i = 0; i < 4; i++) {
      struct job job = {i};
      pthread_create(&t[i], 0, work, &job); // expect: dangling-thread-argument
    }
    for (int i = 0; i < 4; i++) pthread_join(t[i], 0);
  }`,
);

c(
  "memory freed before the join, but not where the start failed",
  `
  struct job { int id; };
  static void *work(void *arg) { printf("%d", ((struct job *)arg)->id); return NULL; }
  static void job_free(struct job *job) { free(job); }
  void early(void) {
    pthread_t t;
    struct job *job = malloc(sizeof *job);
    pthread_create(&t, 0, work, job); // expect: dangling-thread-argument
    job_free(job);
    pthread_join(t, 0);
  }
  int failed(void) {
    pthread_t t;
    struct job *job = malloc(sizeof *job);
    int error = pthread_create(&t, 0, work, job);
    if (error) free(job);
    return error;
  }
  int failedLocal(void) {
    pthread_t t;
    struct job job = {1};
    if (pthread_create(&t, 0, work, &job)) return -1;
    return pthread_join(t, 0);
  }`,
);

win32(
  "a Win32 thread's handle is closed, not waited for",
  `
  static DWORD WINAPI Work(LPVOID p) { return *(int *)p; }
  void Closed(void) { int n = 1; CloseHandle(CreateThread(0, 0, Work, &n, 0, 0)); } // expect: dangling-thread-argument
  void Waited(void) {
    int n = 1;
    HANDLE thread = CreateThread(0, 0, Work, &n, 0, 0);
    if (thread == NULL) return;
    WaitForSingleObject(thread, INFINITE);
  }`,
);

cpp(
  "a thread or a future that is returned, and an object that detaches its own thread",
  `
  void use(int n);
  std::thread thread() { int n = 1; return std::thread([&] { use(n); }); } // expect: dangling-thread-argument
  std::future<void> task(int n) { return std::async(std::launch::async, [&] { use(n); }); } // expect: dangling-thread-argument
  std::future<void> copies(int n) { return std::async(std::launch::async, [=] { use(n); }); }
  std::thread lends(int &n) { return std::thread([&] { use(n); }); }
  struct Timer { int ms = 1; void arm() { std::thread([this] { use(ms); }).detach(); } };
  void arm() { Timer timer; timer.arm(); } // expect: dangling-thread-argument
  struct Owner { int n = 1; std::jthread t; void start() { t = std::jthread([this] { use(n); }); } };
  void own() { Owner owner; owner.start(); }`,
);

cpp(
  "a local that is declared after its jthread dies first",
  `
  void use(int n);
  void after() { std::jthread t; int n = 1; t = std::jthread([&] { use(n); }); } // expect: dangling-thread-argument
  void before() { int n = 1; std::jthread t([&] { use(n); }); }
  void tasks() {
    int n = 1;
    std::vector<std::future<void>> all;
    for (int i = 0; i < 4; ++i) all.push_back(std::async(std::launch::async, [&n] { use(n); }));
  }`,
);

cpp(
  "a vector with room reserved keeps its elements in place",
  `
  void press(int &n);
  void run(int count) {
    std::vector<int> items;
    items.reserve(count);
    std::vector<std::jthread> threads;
    for (int i = 0; i < count; ++i) { items.push_back(i); threads.emplace_back(press, std::ref(items.back())); }
  }`,
);

cpp(
  "a function object that keeps a reference, and a string's characters",
  `
  void use(int n); void show(const char *text);
  struct Job { int &n; explicit Job(int &n) : n(n) {} void operator()() { use(n); } };
  void kept() { int n = 0; Job job(n); std::thread(job).detach(); } // expect: dangling-thread-argument
  void characters() { std::string text = "a"; std::thread(show, text.c_str()).detach(); } // expect: dangling-thread-argument
  void literal() { std::thread(show, "a").detach(); }`,
);

cpp(
  "a member that is declared after the jthread that uses it",
  `
  class First {
    std::jthread t_; std::vector<int> log_;
    void start() { t_ = std::jthread([this] { log_.push_back(1); }); } // expect: dangling-thread-argument
  };
  class Last {
    std::vector<int> log_; std::jthread t_;
    void start() { t_ = std::jthread([this] { log_.push_back(1); }); }
  };`,
);

test("a loop's counter that is lent to the threads gives one result", async () => {
  const source = `#include <pthread.h>
    static void *work(void *arg) { return (void *)(long)*(int *)arg; }
    void run(pthread_t *t) {
      for (int i = 0; i < 4; i++)
        pthread_create(&t[i], 0, work, &i); // expect: dangling-thread-argument
    }`;
  await checkMarks({ "a.c": source }, { rules: ["dangling-thread-argument", "data-race"] });
});
