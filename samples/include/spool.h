/* The core of a small print spooler. */
#ifndef SPOOL_H
#define SPOOL_H

#include <pthread.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { QUEUE_LIMIT = 64, USER_LIMIT = 16 };
enum { SPOOL_OK = 0, SPOOL_FULL = -1, SPOOL_OVER_QUOTA = -2, SPOOL_NO_MEMORY = -3 };

struct job {
    struct job *next;
    int user;
    int pages;
};

struct queue {
    pthread_mutex_t lock;
    pthread_cond_t filled;
    struct job *first;
    int length;
};

struct printer {
    pthread_mutex_t lock;
    int current_user;
    int pages_left;
};

void queue_init(struct queue *queue);
void queue_lock(struct queue *queue);
void queue_unlock(struct queue *queue);
void queue_append_locked(struct queue *queue, struct job *job);
struct job *queue_take(struct queue *queue);
void queue_cancel_user(struct queue *queue, int user);
void queue_cancel_all(struct queue *queue, struct printer *printer);

int submit_job(struct queue *queue, int user, int pages);

void printer_init(struct printer *printer);
void printer_print(struct printer *printer, const struct job *job);
void printer_abort(struct printer *printer);

int quota_allows(int user, int pages);
void quota_charge(int user, int pages);
void quota_revoke(struct queue *queue, int user);

void log_event(const char *event, int user);

#ifdef __cplusplus
}
#endif

#endif
