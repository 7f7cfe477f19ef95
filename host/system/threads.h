/* Threads, and what they wait on. Mutexes and conditions start from their _INIT values, must not be
 * copied once used, and need no freeing. */
#ifndef ALFVEN_SYSTEM_THREADS_H
#define ALFVEN_SYSTEM_THREADS_H

#include <stdbool.h>

// clang-format off
#ifdef _WIN32
/* Each of Windows' own types is one pointer that starts as zero. */
typedef void *NativeThread, *NativeMutex, *NativeCondition, *NativeOnce;
#define MUTEX_INIT {0}
#define CONDITION_INIT {0}
#define ONCE_INIT {0}
#else
#include <pthread.h>
typedef pthread_t NativeThread;
typedef pthread_mutex_t NativeMutex;
typedef pthread_cond_t NativeCondition;
typedef pthread_once_t NativeOnce;
#define MUTEX_INIT {PTHREAD_MUTEX_INITIALIZER}
#define CONDITION_INIT {PTHREAD_COND_INITIALIZER}
#define ONCE_INIT {PTHREAD_ONCE_INIT}
#endif
// clang-format on

typedef struct {
    NativeThread native;
    void (*work)(void *context);
    void *context;
} Thread;

typedef struct {
    NativeMutex native;
} Mutex;

typedef struct {
    NativeCondition native;
} Condition;

typedef struct {
    NativeOnce native;
} Once;

/* False if the system has no thread to give. Else `thread` stays in place until thread_join. */
bool thread_start(Thread *thread, void (*work)(void *context), void *context);
void thread_join(Thread *thread);
/* The machine's logical processors: at least 1. */
int thread_processors(void);

/* A thread must not lock a mutex that it holds. */
void mutex_lock(Mutex *mutex);
void mutex_unlock(Mutex *mutex);

/* Lets go of the mutex while it waits. It may return for no reason, so call it in a loop. */
void condition_wait(Condition *condition, Mutex *mutex);
void condition_wake_all(Condition *condition);

/* The first caller runs `work`; all return when it is done. */
void once_run(Once *once, void (*work)(void));

#endif
