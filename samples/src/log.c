#include <stdio.h>

#include "spool.h"

static pthread_mutex_t log_lock = PTHREAD_MUTEX_INITIALIZER;
static unsigned long sequence;

void log_event(const char *event, int user)
{
    pthread_mutex_lock(&log_lock);
    fprintf(stderr, "%lu: %s, user %d\n", ++sequence, event, user);
    pthread_mutex_unlock(&log_lock);
}
