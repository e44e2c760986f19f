#include <stdlib.h>

#include "spool.h"

int submit_job(struct queue *queue, int user, int pages)
{
    if (!quota_allows(user, pages))
        return SPOOL_OVER_QUOTA;

    struct job *job = calloc(1, sizeof *job);
    if (!job)
        return SPOOL_NO_MEMORY;
    job->user = user;
    job->pages = pages;

    queue_lock(queue);
    if (queue->length == QUEUE_LIMIT) {
        free(job);
        return SPOOL_FULL;
    }
    queue_append_locked(queue, job);
    queue_unlock(queue);
    return SPOOL_OK;
}
