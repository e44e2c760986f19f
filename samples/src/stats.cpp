#include "stats.h"

#include "spool.h"

void Stats::record(int user, int pages) {
    std::lock_guard<std::mutex> lock(mutex_);
    pages_by_user_[user] += pages;
    total_pages_ += pages;
    log_event("printed", user);
}

int Stats::pages_of(int user) {
    return pages_by_user_[user];
}

int Stats::active_users() {
    std::lock_guard<std::mutex> lock(mutex_);
    return static_cast<int>(pages_by_user_.size());
}

int Stats::total_pages() {
    std::lock_guard<std::mutex>{mutex_};
    return total_pages_;
}

void Stats::reset() {
    std::lock_guard<std::mutex> lock(mutex_);
    pages_by_user_.clear();
    total_pages_ = 0;
}
