import { c, cpp } from "./example.js";

export const dataExamples = {
  "guarded-access": cpp`
    #include <mutex>

    #define GUARDED_BY(lock) __attribute__((guarded_by(lock)))

    class Account {
    public:
        void deposit(int amount) {
  +         std::lock_guard<std::mutex> guard(mutex_);
            balance_ += amount; // reported here
        }

    private:
        std::mutex mutex_;
        int balance_ GUARDED_BY(mutex_) = 0;
    };
  `,
  "interlocked-access": c`
    #include <windows.h>

    _Interlocked_ volatile LONG references;

    void retain(void)
    {
  -     references++; // reported here
  +     InterlockedIncrement(&references);
    }
  `,
  "read-only-write": c`
    #include <note.h>

    static int block_size = 512;
    NOTE(READ_ONLY_DATA(block_size))

    int double_block(void)
    {
  -     block_size *= 2; // reported here
  -     return block_size;
  +     return block_size * 2;
    }
  `,
  "inconsistent-guard": cpp`
    #include <mutex>
    #include <vector>

    class Inbox {
    public:
        void post(int id) {
            std::lock_guard<std::mutex> guard(mutex_);
            ids_.push_back(id);
        }
        bool empty() {
            std::lock_guard<std::mutex> guard(mutex_);
            return ids_.empty();
        }
        void clear() {
  +         std::lock_guard<std::mutex> guard(mutex_);
            ids_.clear(); // reported here
        }

    private:
        std::mutex mutex_;
        std::vector<int> ids_;
    };
  `,
  "data-race": cpp`
  + #include <atomic>
    #include <thread>

  - static int hits;
  + static std::atomic<int> hits;

    static void count() {
        hits++; // reported here
    }

    int main() {
        std::thread first(count);
        std::thread second(count);
        first.join();
        second.join();
    }
  `,
  "double-checked-locking": cpp`
    #include <mutex>

    struct Settings { int depth = 3; };

    static std::mutex mutex;
    static Settings *settings;

    Settings *get_settings() {
  -     if (!settings) { // reported here
  -         std::lock_guard<std::mutex> guard(mutex);
  -         if (!settings)
  -             settings = new Settings;
  -     }
  +     std::lock_guard<std::mutex> guard(mutex);
  +     if (!settings)
  +         settings = new Settings;
        return settings;
    }
  `,
  "hand-rolled-lock": cpp`
  + #include <atomic>
    #include <thread>

  - static volatile bool busy;
  + static std::atomic<bool> busy;

    void print_page();

    static void print() {
  -     while (busy) // reported here
  +     while (busy.exchange(true))
            std::this_thread::yield();
  -     busy = true;
        print_page();
        busy = false;
    }

    int main() {
        std::thread other(print);
        print();
        other.join();
    }
  `,
};
