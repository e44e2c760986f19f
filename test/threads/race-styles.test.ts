// Races, and correct twins, in the shapes that whole programs have.
import { markedTests } from "./check.js";

const { c, cpp, win32 } = markedTests("data-race");

c(
  "a C pool with a linked queue of functions",
  `
  typedef struct work { void (*run)(void *); void *arg; struct work *next; } work_t;
  typedef struct { pthread_mutex_t mu; pthread_cond_t more, idle; work_t *first; int busy; } pool_t;
  static void *serve(void *p) {
    pool_t *pool = p;
    for (;;) {
      pthread_mutex_lock(&pool->mu);
      while (!pool->first) pthread_cond_wait(&pool->more, &pool->mu);
      work_t *work = pool->first;
      pool->first = work->next;
      pthread_mutex_unlock(&pool->mu);
      work->run(work->arg);
      free(work);
    }
  }
  pool_t *pool_create(int n) {
    pool_t *pool = calloc(1, sizeof *pool);
    for (int i = 0; i < n; i++) { pthread_t t; pthread_create(&t, 0, serve, pool); pthread_detach(t); }
    return pool;
  }
  void pool_add(pool_t *pool, void (*run)(void *), void *arg) {
    work_t *work = malloc(sizeof *work);
    work->run = run; work->arg = arg;
    pthread_mutex_lock(&pool->mu);
    work->next = pool->first; pool->first = work;
    pthread_cond_broadcast(&pool->more);
    pthread_mutex_unlock(&pool->mu);
  }
  void pool_wait(pool_t *pool) {
    pthread_mutex_lock(&pool->mu);
    while (pool->first || pool->busy) pthread_cond_wait(&pool->idle, &pool->mu);
    pthread_mutex_unlock(&pool->mu);
  }
  static int finished;
  static void square(void *arg) { int *n = arg; *n *= *n; finished++; } // expect: data-race
  int main(void) {
    pool_t *pool = pool_create(4);
    int values[16];
    for (int i = 0; i < 16; i++) { values[i] = i; pool_add(pool, square, values + i); }
    pool_wait(pool);
    return values[0];
  }`,
);

c(
  "a server that starts a thread for each connection",
  `
  struct client { int socket; char line[80]; };
  static int clients, port;
  int accept_one(void);
  static char *greeting(int socket) {
    static char text[32];
    snprintf(text, sizeof text, "hello %d", socket); // expect: data-race
    return text;
  }
  static void *talk(void *arg) {
    struct client *client = arg;
    strcpy(client->line, greeting(client->socket + port));
    clients--; // expect: data-race
    free(client);
    return NULL;
  }
  int main(void) {
    port = 80;
    while (1) {
      struct client *client = malloc(sizeof *client);
      pthread_t thread;
      client->socket = accept_one();
      pthread_create(&thread, NULL, talk, client);
      pthread_detach(thread);
    }
  }`,
);

c(
  "the loop's counter is lent to each thread",
  `
  static void *work(void *arg) { printf("%d", *(int *)arg); return NULL; }
  int main(void) {
    pthread_t t[4];
    int i;
    for (i = 0; i < 4; i++) // expect: data-race
      pthread_create(&t[i], NULL, work, &i);
    for (int k = 0; k < 4; k++) pthread_join(t[k], NULL);
  }`,
);

c(
  "heap arrays of handles and arguments, pointer arithmetic and partial joins",
  `
  struct slice { double *data; int from, to; double sum; };
  static int left, right;
  static void *total(void *arg) {
    struct slice *s = arg;
    for (int i = s->from; i < s->to; i++) s->sum += s->data[i] *= 2;
    return NULL;
  }
  static void *fill(void *arg) { double *row = arg; for (int i = 0; i < 8; i++) row[i] = i; return NULL; }
  static void *do_left(void *arg) { left = 1; return arg; }
  static void *do_right(void *arg) { right = 1; return arg; } // expect: data-race
  double run(double *data, int n) {
    pthread_t *t = malloc(n * sizeof *t);
    struct slice *slices = calloc(n, sizeof *slices);
    double sum = 0;
    for (int i = 0; i < n; i++) pthread_create(t + i, NULL, fill, data + 8 * i);
    for (int i = 0; i < n; i++) pthread_join(*(t + i), NULL);
    for (struct slice *s = slices; s < slices + n; s++) { s->data = data; pthread_create(t++, NULL, total, s); }
    for (int i = 0; i < n; i++) { pthread_join(*--t, NULL); sum += slices[i].sum; }
    return sum;
  }
  int halves(void) {
    pthread_t t[2];
    pthread_create(&t[0], NULL, do_left, NULL);
    pthread_create(&t[1], NULL, do_right, NULL);
    pthread_join(t[0], NULL);
    int seen = left + right;
    pthread_join(t[1], NULL);
    return seen;
  }`,
);

c(
  "one entry with a role for each thread, and rows of a matrix",
  `
  static int produced, consumed, grid[4][4];
  static void *role(void *arg) {
    long id = (long)arg;
    switch (id) { case 0: produced++; break; default: break; }
    for (int k = 0; k < 4; k++) grid[id][k] = 1;
    return NULL;
  }
  static void *either(void *arg) { if (arg) produced++; else consumed++; return NULL; }
  int main(void) {
    pthread_t t[4];
    for (long i = 0; i < 4; i++) pthread_create(&t[i], NULL, role, (void *)i);
    for (int i = 0; i < 4; i++) pthread_join(t[i], NULL);
    pthread_create(&t[0], NULL, either, NULL);
    pthread_create(&t[1], NULL, either, &t);
    pthread_join(t[0], NULL);
    pthread_join(t[1], NULL);
  }`,
);

c(
  "a lock elsewhere in the loop does not cover the access",
  `
  static pthread_mutex_t mu; static int jobs = 100, finished;
  static void *work(void *arg) {
    for (;;) {
      pthread_mutex_lock(&mu);
      if (jobs == 0) { pthread_mutex_unlock(&mu); return arg; }
      jobs--;
      pthread_mutex_unlock(&mu);
      finished++; // expect: data-race
    }
  }
  int main(void) { pthread_t t[4]; for (int i = 0; i < 4; i++) pthread_create(&t[i], 0, work, 0); }`,
);

c(
  "consumers that wait on one condition still race with each other",
  `
  static pthread_mutex_t mu; static pthread_cond_t filled, room; static int items, consumed;
  static void *consume(void *arg) {
    for (;;) {
      pthread_mutex_lock(&mu);
      while (items == 0) pthread_cond_wait(&filled, &mu);
      items--;
      pthread_cond_signal(&room);
      pthread_mutex_unlock(&mu);
      consumed++; // expect: data-race
    }
  }
  int main(void) { pthread_t t[4]; for (int i = 0; i < 4; i++) pthread_create(&t[i], 0, consume, 0); }`,
);

c(
  "a lock made of a flag under a mutex, or of a turn, keeps threads apart",
  `
  static pthread_mutex_t mu; static pthread_cond_t cv; static int busy, inside;
  static void enter(void) {
    pthread_mutex_lock(&mu); while (busy) pthread_cond_wait(&cv, &mu); busy = 1; pthread_mutex_unlock(&mu);
  }
  static void leave(void) { pthread_mutex_lock(&mu); busy = 0; pthread_cond_signal(&cv); pthread_mutex_unlock(&mu); }
  static void *work(void *arg) { for (int i = 0; i < 9; i++) { enter(); inside++; leave(); } return arg; }
  int main(void) { pthread_t t[4]; for (int i = 0; i < 4; i++) pthread_create(&t[i], 0, work, 0); }`,
);

c(
  "a thread that starts threads, and threads kept in a global",
  `
  static pthread_t watcher; static int level, depth;
  static void *leaf(void *arg) { depth++; return arg; } // expect: data-race
  static void *branch(void *arg) { pthread_t t; pthread_create(&t, 0, leaf, 0); pthread_join(t, 0); return arg; }
  static void *watch(void *arg) { return (void *)(long)level; }
  static void start(void) { level = 1; pthread_create(&watcher, 0, watch, 0); }
  static void stop(void) { pthread_join(watcher, 0); level = 0; }
  int main(void) {
    pthread_t a, b;
    start(); stop(); level = 2; start(); stop();
    pthread_create(&a, 0, branch, 0);
    pthread_create(&b, 0, branch, 0);
  }`,
);

win32(
  "a Win32 class-style trampoline with a list of handles",
  `
  typedef struct { int bytes; BOOL cancel; } Download;
  static unsigned __stdcall Fetch(void *p) { Download *d = (Download *)p; d->bytes += 10; return 0; } // expect: data-race
  static DWORD WINAPI Own(LPVOID p) { ((Download *)p)->cancel = TRUE; return 0; }
  int main(void) {
    Download shared = {0}, mine = {0};
    HANDLE a = (HANDLE)_beginthreadex(NULL, 0, Fetch, &shared, 0, NULL);
    HANDLE b = (HANDLE)_beginthreadex(NULL, 0, Fetch, &shared, 0, NULL);
    HANDLE c = CreateThread(NULL, 0, Own, &mine, 0, NULL);
    HANDLE all[] = {a, b, c};
    WaitForMultipleObjects(3, all, TRUE, INFINITE);
    return shared.bytes + mine.cancel;
  }`,
);

cpp(
  "a worker class that main configures while it runs",
  `
  class Poller {
  public:
    void start() { running_ = true; thread_ = std::make_unique<std::thread>(&Poller::loop, this); }
    void stop() { running_ = false; if (thread_ && thread_->joinable()) thread_->join(); }
    void setUrl(std::string url) { url_ = std::move(url); } // expect: data-race
    void setRetries(int n) { retries_ = n; }
    int polls() const { return polls_; }
  private:
    void loop() { while (running_) { fetch(url_, retries_); ++polls_; } }
    static void fetch(const std::string &url, int retries);
    std::atomic<bool> running_{false};
    std::unique_ptr<std::thread> thread_;
    std::string url_;
    int retries_ = 0, polls_ = 0;
  };
  int main() {
    auto poller = std::make_unique<Poller>();
    poller->setRetries(3);
    poller->start();
    poller->setUrl("b");
    poller->stop();
    return poller->polls();
  }`,
);

cpp(
  "results go through a blocking queue, and each worker object is its own",
  `
  template <class T> class Channel {
  public:
    void put(T value) { { std::lock_guard<std::mutex> hold(m_); q_.push(value); } cv_.notify_one(); }
    T take() {
      std::unique_lock<std::mutex> hold(m_);
      cv_.wait(hold, [&] { return !q_.empty(); });
      T value = q_.front(); q_.pop();
      return value;
    }
  private:
    std::mutex m_; std::condition_variable cv_; std::queue<T> q_;
  };
  struct Message { int size = 0; };
  struct Worker { int done = 0; std::vector<int> log; void run() { ++done; log.push_back(done); } };
  int main() {
    Channel<Message *> channel;
    Message message;
    std::jthread producer([&] { message.size = 4; channel.put(&message); });
    channel.take();
    int size = message.size;
    std::vector<Worker> workers(4);
    std::vector<std::unique_ptr<Worker>> owned;
    std::vector<std::thread> threads;
    for (auto &worker : workers) threads.emplace_back(&Worker::run, &worker);
    for (auto &worker : workers) threads.emplace_back([&worker] { worker.run(); });
    for (int i = 0; i < 4; ++i) {
      owned.push_back(std::make_unique<Worker>());
      threads.emplace_back(&Worker::run, owned.back().get());
      auto fresh = std::make_shared<Worker>();
      threads.emplace_back([fresh] { fresh->run(); });
    }
    for (auto &thread : threads) thread.join();
    return size;
  }`,
);

cpp(
  "a cache filled by tasks, a static member, and a named lambda used twice",
  `
  struct Ids { static int next; static int take() { return next++; } }; // expect: data-race
  int Ids::next = 0;
  int lookup(std::map<int, int> &cache, int key) { return cache[key] = key * key; } // expect: data-race
  int main() {
    std::map<int, int> cache;
    std::vector<std::future<int>> tasks;
    for (int key = 0; key < 8; ++key) tasks.push_back(std::async(std::launch::async, lookup, std::ref(cache), key));
    for (auto &task : tasks) task.get();
    auto number = [] { Ids::take(); };
    std::thread a(number), b(number);
    a.join(); b.join();
  }`,
);

cpp(
  "iterating while another thread appends, and a template that runs a body on many threads",
  `
  template <class Body> void parallelFor(int n, Body body) {
    std::vector<std::thread> threads;
    for (int i = 0; i < n; ++i) threads.emplace_back([=] { body(i); });
    for (auto &thread : threads) thread.join();
  }
  int main() {
    std::vector<int> seen, squares(8);
    int largest = 0;
    std::thread t([&] { seen.push_back(1); }); // expect: data-race
    for (int n : seen) largest += n;
    t.join();
    parallelFor(8, [&](int i) { squares[i] = i * i; });
    parallelFor(8, [&](int i) { if (squares[i] > largest) largest = squares[i]; }); // expect: data-race
  }`,
);

cpp(
  "an OpenMP loop with a reduction, a critical section and neither",
  `
  double run(const double *x, double *y, int n) {
    double reduced = 0, guarded = 0, bare = 0;
    #pragma omp parallel for reduction(+ : reduced)
    for (int i = 0; i < n; ++i) {
      double square = x[i] * x[i];
      y[i] = square;
      reduced += square;
      #pragma omp critical
      guarded += square;
      bare += square; // expect: data-race
    }
    return reduced + guarded + bare;
  }`,
);

c(
  "a record that is assigned whole races with a reader of one field",
  `
  struct point { int x, y; };
  static struct point cursor;
  static void *move(void *arg) { struct point next = {1, 2}; cursor = next; return arg; } // expect: data-race
  int main(void) { pthread_t t; pthread_create(&t, 0, move, 0); return cursor.y; }`,
);

c(
  "a block that is filled again for each thread, which copies it whole",
  `
  struct job { int id; };
  static void *work(void *arg) { struct job job = *(struct job *)arg; return (void *)(long)job.id; }
  int main(void) {
    pthread_t t[4];
    struct job job;
    for (int i = 0; i < 4; i++) { job.id = i; pthread_create(&t[i], 0, work, &job); } // expect: data-race
    for (int i = 0; i < 4; i++) pthread_join(t[i], 0);
  }`,
);

c(
  "a start that one round of a loop makes is one thread",
  `
  static int first, rest, only;
  static void *lead(void *arg) { first++; return arg; }
  static void *follow(void *arg) { rest++; return arg; } // expect: data-race
  static void *alone(void *arg) { only++; return arg; }
  int main(void) {
    pthread_t t[4], u[1];
    for (int i = 0; i < 4; i++) if (i == 0) pthread_create(&t[i], 0, lead, 0); else pthread_create(&t[i], 0, follow, 0);
    for (int i = 0; i < 1; i++) pthread_create(&u[i], 0, alone, 0);
  }`,
);

c(
  "a lock for each thread protects nothing that they share",
  `
  struct worker { pthread_mutex_t mu; pthread_t id; };
  static struct worker workers[4]; static int total;
  static void *work(void *arg) {
    struct worker *self = arg;
    pthread_mutex_lock(&self->mu);
    total++; // expect: data-race
    pthread_mutex_unlock(&self->mu);
    return NULL;
  }
  int main(void) { for (int i = 0; i < 4; i++) pthread_create(&workers[i].id, 0, work, &workers[i]); }`,
);

c(
  "only the thread that drops the last reference cleans up",
  `
  static atomic_int users = 2; static int closed;
  static void *leave(void *arg) { if (atomic_fetch_sub(&users, 1) == 1) closed++; return arg; }
  int main(void) { pthread_t a, b; pthread_create(&a, 0, leave, 0); pthread_create(&b, 0, leave, 0); }`,
);

cpp(
  "a member that is initialized after the thread that reads it",
  `
  void use(int);
  class Late { std::thread t_; int v_; public: Late() : t_([this] { use(v_); }), v_(1) {} ~Late() { t_.join(); } }; // expect: data-race
  class Early { int v_; std::thread t_; public: Early() : v_(1), t_([this] { use(v_); }) {} ~Early() { t_.join(); } };`,
);

cpp(
  "a static trampoline, a virtual entry and a range loop on each side",
  `
  struct Task {
    int steps = 0; pthread_t id;
    static void *enter(void *self) { static_cast<Task *>(self)->steps++; return nullptr; } // expect: data-race
    void start() { pthread_create(&id, nullptr, &Task::enter, this); }
    void wait() { pthread_join(id, nullptr); }
  };
  int trampoline() { Task task; task.start(); int seen = task.steps; task.wait(); return seen; }
  struct Base { std::jthread t; virtual void run() = 0; void go() { t = std::jthread(&Base::run, this); } };
  struct Derived : Base { int n = 0; void run() override { ++n; } }; // expect: data-race
  int virtually() { Derived d; d.go(); return d.n; }
  void ranges() {
    std::vector<int> all(8);
    std::jthread t([&] { for (auto &n : all) ++n; }); // expect: data-race
    for (auto &n : all) --n;
  }`,
);

cpp(
  "a thread ends where its holder is emptied or its future is polled",
  `
  #include <optional>
  void reset() { int n = 0; std::optional<std::jthread> t; t.emplace([&] { n++; }); t.reset(); n++; }
  void clear() { int n = 0; std::vector<std::jthread> all; all.emplace_back([&] { n++; }); all.clear(); n++; }
  int poll(std::chrono::seconds step) {
    int n = 0;
    auto task = std::async(std::launch::async, [&] { n = 1; });
    while (task.wait_for(step) != std::future_status::ready) {}
    return n;
  }`,
);

cpp(
  "a lock as a gate, an announced result, an atomic behind a template and a copy of the object",
  `
  void use(int n);
  void gate() { int n = 0; std::mutex m; m.lock(); std::jthread t([&] { m.lock(); m.unlock(); use(n); }); n = 1; m.unlock(); }
  class Answer {
    int value_ = 0; std::atomic<bool> ready_{false}; std::jthread t_;
  public:
    Answer() : t_([this] { value_ = 42; ready_ = true; }) {}
    bool ready() const { return ready_; }
    int value() const { return value_; }
  };
  template <class T> void bump(T &n) { ++n; }
  void atomically() { std::atomic<int> n; std::jthread a([&] { bump(n); }), b([&] { bump(n); }); }
  struct Snapshot { int n; void send() { std::jthread t([*this] { use(n); }); ++n; } };`,
);

c(
  "what follows a loop of waits or of joins comes after them",
  `
  static sem_t done; static int result, stop; static pthread_t pool[4];
  static void *answer(void *arg) { result = 1; sem_post(&done); return arg; }
  int collect(int n) {
    pthread_t t;
    pthread_create(&t, 0, answer, 0);
    for (int i = 0; i < n; i++) sem_wait(&done);
    return result;
  }
  static void *serve(void *arg) { return (void *)(long)stop; }
  void start(void) { for (int i = 0; i < 4; i++) pthread_create(&pool[i], 0, serve, 0); }
  void finish(void) { for (int i = 0; i < 4; i++) pthread_join(pool[i], 0); stop = 0; }`,
);
