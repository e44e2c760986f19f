#pragma once
#include "common.h"

#ifdef __cplusplus
extern "C" {
#endif

struct till {
    pthread_mutex_t lock;
    int coins;
};

void till_open(struct till *till);
void till_close(struct till *till);

#ifdef __cplusplus
}
#endif
