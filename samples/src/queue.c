#include <stdlib.h>

#include "spool.h"

void queue_init(struct queue *queue)
{
    pthread_mutex_init(&queue->lock, NULL);
    pthread_cond_init(&queue->filled, NULL);
    queue->first = NULL;
    queue->length = 0;
}

void queue_lock(struct queue *queue)
{
    pthread_mutex_lock(&queue->lock);
}

void queue_unlock(struct queue *queue)
{
    pthread_mutex_unlock(&queue->lock);
}

void queue_append_locked(struct queue *queue, struct job *job)
{
    struct job **link = &queue->first;
    while (*link)
        link = &(*link)->next;
    *link = job;
    queue->length++;
    pthread_cond_signal(&queue->filled);
}

struct job *queue_take(struct queue *queue)
{
    queue_lock(queue);
    while (!queue->first)
        pthread_cond_wait(&queue->filled, &queue->lock);
    struct job *job = queue->first;
    queue->first = job->next;
    queue->length--;
    queue_unlock(queue);
    return job;
}

void queue_cancel_user(struct queue *queue, int user)
{
    queue_lock(queue);
    for (struct job *job = queue->first; job; job = job->next) {
        if (job->user == user)
            job->pages = 0;
    }
    queue_unlock(queue);
}

void queue_cancel_all(struct queue *queue, struct printer *printer)
{
    queue_lock(queue);
    while (queue->first) {
        struct job *job = queue->first;
        queue->first = job->next;
        log_event("cancelled", job->user);
        free(job);
    }
    queue->length = 0;
    printer_abort(printer);
    queue_unlock(queue);
}
