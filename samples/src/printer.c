#include "spool.h"

void printer_init(struct printer *printer)
{
    pthread_mutex_init(&printer->lock, NULL);
    printer->current_user = -1;
    printer->pages_left = 0;
}

void printer_print(struct printer *printer, const struct job *job)
{
    pthread_mutex_lock(&printer->lock);
    printer->current_user = job->user;
    printer->pages_left = job->pages;
    quota_charge(job->user, job->pages);
    pthread_mutex_unlock(&printer->lock);
}

void printer_abort(struct printer *printer)
{
    pthread_mutex_lock(&printer->lock);
    if (printer->pages_left > 0)
        log_event("aborted", printer->current_user);
    printer->pages_left = 0;
    pthread_mutex_unlock(&printer->lock);
}
