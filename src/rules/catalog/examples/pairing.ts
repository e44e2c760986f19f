import { c, cpp } from "./example.js";

export const pairingExamples = {
  "lock-leak": c`
    #include <pthread.h>

    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static int stock;

    int take(int amount)
    {
        pthread_mutex_lock(&lock); // reported here
        if (amount > stock) {
  +         pthread_mutex_unlock(&lock);
            return -1;
        }
        stock -= amount;
        pthread_mutex_unlock(&lock);
        return 0;
    }
  `,
  "unheld-release": c`
    #include <pthread.h>

    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static int samples;

    void sample(void)
    {
        if (pthread_mutex_trylock(&lock) == 0) {
            samples++;
  +         pthread_mutex_unlock(&lock);
        }
  -     pthread_mutex_unlock(&lock); // reported here
    }
  `,
  "double-lock": cpp`
    #include <mutex>

    class Counter {
    public:
        int value() {
            std::lock_guard<std::mutex> guard(mutex_);
            return count_;
        }
        void twice() {
            std::lock_guard<std::mutex> guard(mutex_);
  -         count_ += value(); // reported here
  +         count_ += count_;
        }

    private:
        std::mutex mutex_;
        int count_ = 1;
    };
  `,
  "release-mode-mismatch": cpp`
    #include <shared_mutex>

    static std::shared_mutex mutex;
    static int rate;

    int current_rate() {
        mutex.lock_shared();
        int copy = rate;
  -     mutex.unlock(); // reported here
  +     mutex.unlock_shared();
        return copy;
    }
  `,
  "undeclared-lock-effect": c`
    #include <windows.h>

    static CRITICAL_SECTION section;

    void set_up(void) { InitializeCriticalSection(&section); }

  + _Acquires_lock_(section)
    void begin_update(void) // reported here
    {
        EnterCriticalSection(&section);
    }

    _Releases_lock_(section)
    void end_update(void)
    {
        LeaveCriticalSection(&section);
    }
  `,
};
