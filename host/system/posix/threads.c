#include "system/threads.h"

#include "system/decimal.h"

#include <unistd.h>

static void *run_thread(void *argument) {
    const Thread *thread = argument;
    const Locale locale = decimal_enter();
    thread->work(thread->context);
    decimal_leave(locale);
    return NULL;
}

bool thread_start(Thread *thread, void (*work)(void *context), void *context) {
    *thread = (Thread){.work = work, .context = context};
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
#ifdef __APPLE__
    pthread_attr_setstacksize(&attributes, 8 << 20); /* as the main thread has, not 512 kB */
#endif
    const bool started = pthread_create(&thread->native, &attributes, run_thread, thread) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

void thread_join(Thread *thread) {
    pthread_join(thread->native, NULL);
}

int thread_processors(void) {
    const int count = (int)sysconf(_SC_NPROCESSORS_ONLN);
    return count > 1 ? count : 1;
}

void mutex_lock(Mutex *mutex) {
    pthread_mutex_lock(&mutex->native);
}

void mutex_unlock(Mutex *mutex) {
    pthread_mutex_unlock(&mutex->native);
}

void condition_wait(Condition *condition, Mutex *mutex) {
    pthread_cond_wait(&condition->native, &mutex->native);
}

void condition_wake_all(Condition *condition) {
    pthread_cond_broadcast(&condition->native);
}

void once_run(Once *once, void (*work)(void)) {
    pthread_once(&once->native, work);
}
