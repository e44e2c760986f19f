#include "till.h"

void till_open(struct till *till) { pthread_mutex_lock(&till->lock); }
void till_close(struct till *till) { pthread_mutex_unlock(&till->lock); }
