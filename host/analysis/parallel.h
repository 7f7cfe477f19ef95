/* A loop shared between the host's cores. */
#ifndef ALFVEN_ANALYSIS_PARALLEL_H
#define ALFVEN_ANALYSIS_PARALLEL_H

#include <stddef.h>

enum { PARALLEL_MAX_THREADS = 16 };

/* Calls `work` on ranges that together cover 0 .. count, and returns when all are done. `nodes` is
 * the size of the whole job: small ones stay on the calling thread. What an item yields must not
 * depend on the range that holds it. */
void parallel_for(size_t count, size_t nodes, void (*work)(void *context, size_t begin, size_t end),
                  void *context);

#endif
