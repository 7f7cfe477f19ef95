/* Jobs that a thread of their own carries out in order, while the caller goes on. Their data waits
 * in a ring of fixed size. Once a job has failed no later one is run, so the disk only ever holds
 * what doing them one by one would have left.
 *
 * One thread at a time may call these functions. */
#ifndef ALFVEN_STORE_QUEUE_H
#define ALFVEN_STORE_QUEUE_H

#include "base/status.h"

#include <stddef.h>
#include <stdint.h>

/* The size of a run's queue. */
enum { QUEUE_BYTES = 64000000 };

typedef struct Queue Queue;

/* A job that does not fit in `bytes` is run by the caller, after all earlier ones. So is every job
 * if the system has no thread or no ring to give. */
Queue *queue_create(size_t bytes);
/* Finishes the jobs first. Takes NULL. */
void queue_free(Queue *queue);

/* Waits for room for the next job's data, which is not zeroed. A later call takes the room back if
 * nothing was submitted. */
void *queue_reserve(Queue *queue, size_t bytes);
/* After a failure `abandon`, unless it is NULL, is called in place of `run`. */
void queue_submit(Queue *queue, Status (*run)(void *data), void (*abandon)(void *data));
/* Submits a copy of `data`, and then is queue_check. */
Status queue_add(Queue *queue, Status (*run)(void *data), const void *data, size_t bytes);

/* Stands for the jobs submitted so far; 0 stands for none. */
typedef uint64_t QueueMark;
QueueMark queue_mark(const Queue *queue);

/* These give the status and the message of the job that has failed, if any: at once, after the jobs
 * up to a mark, and after all. What those jobs wrote in memory may then be read. */
Status queue_check(Queue *queue);
Status queue_wait(Queue *queue, QueueMark mark);
Status queue_drain(Queue *queue);

#endif
