#pragma once

#include <map>
#include <mutex>

// What the status page shows.
class Stats {
public:
    void record(int user, int pages);
    int pages_of(int user);
    int active_users();
    int total_pages();
    void reset();

private:
    std::mutex mutex_;
    std::map<int, int> pages_by_user_;
    int total_pages_ = 0;
};
