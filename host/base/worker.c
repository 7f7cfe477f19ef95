#include "base/worker.h"

#include "base/memory.h"

static Status do_work(void *argument) {
    const Worker *worker = argument;
    worker->work(worker->context);
    return STATUS_OK;
}

static void run_guarded(void *argument) {
    Worker *worker = argument;
    worker->exhausted = memory_guard(do_work, worker) != STATUS_OK;
}

void worker_start(Worker *worker, void (*work)(void *context), void *context, bool aside) {
    *worker = (Worker){.work = work, .context = context};
    worker->started = aside && thread_start(&worker->thread, run_guarded, worker);
    if (!worker->started)
        run_guarded(worker);
}

void workers_join(Worker *workers, size_t count) {
    bool exhausted = false;
    for (size_t i = 0; i < count; i++) {
        if (workers[i].started)
            thread_join(&workers[i].thread);
        exhausted |= workers[i].exhausted;
    }
    if (exhausted)
        memory_run_out(0);
}
