#include "analysis/parallel.h"

#include "base/worker.h"

#include <stdbool.h>

/* Enough work to repay starting a thread. */
enum { NODES_PER_THREAD = 1 << 16 };

typedef struct {
    void (*work)(void *context, size_t begin, size_t end);
    void *context;
    size_t begin, end;
} Share;

static void run_share(void *argument) {
    const Share *share = argument;
    share->work(share->context, share->begin, share->end);
}

static size_t thread_count(size_t count, size_t nodes) {
    size_t threads = nodes / NODES_PER_THREAD;
    if (threads > count)
        threads = count;
    if (threads <= 1)
        return 1;
    const size_t cores = (size_t)thread_processors();
    if (threads > cores)
        threads = cores;
    return threads < PARALLEL_MAX_THREADS ? threads : PARALLEL_MAX_THREADS;
}

void parallel_for(size_t count, size_t nodes, void (*work)(void *context, size_t begin, size_t end),
                  void *context) {
    const size_t threads = thread_count(count, nodes);
    Share shares[PARALLEL_MAX_THREADS];
    Worker workers[PARALLEL_MAX_THREADS];
    for (size_t t = 0; t < threads; t++) {
        Share *share = &shares[t];
        *share = (Share){.work = work,
                         .context = context,
                         .begin = count * t / threads,
                         .end = count * (t + 1) / threads};
        worker_start(&workers[t], run_share, share, t + 1 < threads);
    }
    workers_join(workers, threads);
}
