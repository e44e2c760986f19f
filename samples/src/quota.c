#include "spool.h"

enum { MONTHLY_PAGES = 500 };

static pthread_rwlock_t quota_lock = PTHREAD_RWLOCK_INITIALIZER;
static int pages_used[USER_LIMIT];

int quota_allows(int user, int pages)
{
    if (user < 0 || user >= USER_LIMIT)
        return 0;
    pthread_rwlock_rdlock(&quota_lock);
    int allowed = pages <= MONTHLY_PAGES - pages_used[user];
    pthread_rwlock_unlock(&quota_lock);
    return allowed;
}

void quota_charge(int user, int pages)
{
    pthread_rwlock_wrlock(&quota_lock);
    pages_used[user] += pages;
    pthread_rwlock_unlock(&quota_lock);
}

void quota_revoke(struct queue *queue, int user)
{
    pthread_rwlock_wrlock(&quota_lock);
    pages_used[user] = MONTHLY_PAGES;
    queue_cancel_user(queue, user);
    pthread_rwlock_unlock(&quota_lock);
}
