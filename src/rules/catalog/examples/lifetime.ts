import { c, cpp } from "./example.js";

export const lifetimeExamples = {
  "uninitialized-lock": c`
    #include <windows.h>

    static CRITICAL_SECTION section;

    int main(void)
    {
  +     InitializeCriticalSection(&section);
        EnterCriticalSection(&section); // reported here
        LeaveCriticalSection(&section);
        return 0;
    }
  `,
  "destroy-while-held": c`
    #include <pthread.h>

    struct pool { pthread_mutex_t lock; int size; };

    void open_pool(struct pool *pool) { pthread_mutex_init(&pool->lock, NULL); }

    void close_pool(struct pool *pool)
    {
        pthread_mutex_lock(&pool->lock);
        pool->size = 0;
  +     pthread_mutex_unlock(&pool->lock);
        pthread_mutex_destroy(&pool->lock); // reported here
    }
  `,
  "use-after-destroy": c`
    #include <pthread.h>

    struct pool { pthread_mutex_t lock; int size; };

    void open_pool(struct pool *pool) { pthread_mutex_init(&pool->lock, NULL); }

    void close_pool(struct pool *pool)
    {
  -     pthread_mutex_destroy(&pool->lock);
        pthread_mutex_lock(&pool->lock); // reported here
        pool->size = 0;
        pthread_mutex_unlock(&pool->lock);
  +     pthread_mutex_destroy(&pool->lock);
    }
  `,
  "lock-copied": c`
    #include <pthread.h>

    struct meter { pthread_mutex_t lock; int level; };

    static struct meter meter = { PTHREAD_MUTEX_INITIALIZER, 0 };

    int read_level(void)
    {
        pthread_mutex_lock(&meter.lock);
  -     struct meter copy = meter; // reported here
  -     int level = copy.level;
  +     int level = meter.level;
        pthread_mutex_unlock(&meter.lock);
        return level;
    }
  `,
  "unnamed-guard": cpp`
    #include <mutex>

    static std::mutex mutex;
    static int next_id;

    int new_id() {
  -     std::lock_guard<std::mutex>{mutex}; // reported here
  +     std::lock_guard<std::mutex> guard{mutex};
        return next_id++;
    }
  `,
  "ineffective-lock": cpp`
    #include <mutex>

    static int next_id;

    int new_id() {
  -     std::mutex mutex;
  +     static std::mutex mutex;
        std::lock_guard<std::mutex> guard(mutex); // reported here
        return next_id++;
    }
  `,
  "thread-not-joined": cpp`
    #include <thread>

    void compress();
    bool upload();

    bool back_up() {
        std::thread worker(compress); // reported here
  -     if (!upload())
  -         return false;
  +     bool uploaded = upload();
        worker.join();
  -     return true;
  +     return uploaded;
    }
  `,
  "dangling-thread-argument": cpp`
    #include <string>
    #include <thread>

    void send(const std::string &text);

    void send_later(int id) {
        std::string text = std::to_string(id);
  -     std::thread([&text] { send(text); }).detach(); // reported here
  +     std::thread([text] { send(text); }).detach();
    }
  `,
  "discarded-future": cpp`
    #include <future>

    void prefetch();
    void render();

    void show() {
  -     std::async(std::launch::async, prefetch); // reported here
  +     auto fetched = std::async(std::launch::async, prefetch);
        render();
    }
  `,
};
