import { c } from "./example.js";

export const conditionVariableExamples = {
  "wait-without-lock": c`
    #include <pthread.h>

    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
    static int waiters, ready;

    void await_ready(void)
    {
        pthread_mutex_lock(&lock);
        waiters++;
  -     pthread_mutex_unlock(&lock);
        while (!ready)
            pthread_cond_wait(&changed, &lock); // reported here
  +     pthread_mutex_unlock(&lock);
    }
  `,
  "wait-without-predicate": c`
    #include <pthread.h>

    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static pthread_cond_t filled = PTHREAD_COND_INITIALIZER;
    static int items;

    void consume(void)
    {
        pthread_mutex_lock(&lock);
  -     if (items == 0)
  +     while (items == 0)
            pthread_cond_wait(&filled, &lock); // reported here
        items--;
        pthread_mutex_unlock(&lock);
    }
  `,
};
