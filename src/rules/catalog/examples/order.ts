import { c, cpp } from "./example.js";

export const orderExamples = {
  "lock-order-cycle": cpp`
    #include <mutex>

    static std::mutex orders, stock;

    void ship() {
        std::lock_guard<std::mutex> outer(orders);
        std::lock_guard<std::mutex> inner(stock);
    }

    void restock() {
  -     std::lock_guard<std::mutex> outer(stock);
  -     std::lock_guard<std::mutex> inner(orders); // reported here
  +     std::lock_guard<std::mutex> outer(orders);
  +     std::lock_guard<std::mutex> inner(stock);
    }
  `,
  "lock-order-violation": c`
    #include <note.h>
    #include <pthread.h>

    static pthread_mutex_t table = PTHREAD_MUTEX_INITIALIZER;
    static pthread_mutex_t row = PTHREAD_MUTEX_INITIALIZER;
    NOTE(LOCK_ORDER(table row))

    void move_row(void)
    {
  +     pthread_mutex_lock(&table);
        pthread_mutex_lock(&row);
  -     pthread_mutex_lock(&table); // reported here
        pthread_mutex_unlock(&row);
        pthread_mutex_unlock(&table);
    }
  `,
  "blocking-under-lock": c`
    #include <pthread.h>
    #include <unistd.h>

    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static int retries;

    void back_off(void)
    {
        pthread_mutex_lock(&lock);
        retries++;
  -     sleep(1); // reported here
        pthread_mutex_unlock(&lock);
  +     sleep(1);
    }
  `,
  "suspend-under-lock": cpp`
    #include <mutex>
    #include "task.h"

    static std::mutex mutex;
    static int requests;

    Task fetch(Socket &socket) {
        std::unique_lock<std::mutex> guard(mutex);
        requests++;
  +     guard.unlock();
        co_await socket.read(); // reported here
    }
  `,
};
