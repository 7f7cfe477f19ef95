/* Pieces of work that run side by side, and may run out of memory. */
#ifndef ALFVEN_BASE_WORKER_H
#define ALFVEN_BASE_WORKER_H

#include "system/threads.h"

#include <stddef.h>

typedef struct {
    Thread thread;
    void (*work)(void *context);
    void *context;
    bool started, exhausted;
} Worker;

/* On a thread of its own if `aside` holds and the system has one to give; else here and now. */
void worker_start(Worker *worker, void (*work)(void *context), void *context, bool aside);
/* Waits for all. If one ran out of memory, this thread then does. */
void workers_join(Worker *workers, size_t count);

#endif
