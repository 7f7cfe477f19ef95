#include "store/queue.h"

#include "base/memory.h"
#include "system/threads.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct Job {
    struct Job *next;
    size_t size; /* with its data */
    Status (*run)(void *data);
    void (*abandon)(void *data);
    max_align_t data[];
} Job;

struct Queue {
    char *ring;
    size_t capacity; /* 0 without a thread */
    Thread thread;
    /* The caller's. */
    Job *reserved, *outsize;
    QueueMark submitted;
    /* Under the mutex. */
    Mutex mutex;
    Condition changed;
    Job *first, *last; /* the first may be running */
    QueueMark done;
    Status status;
    char message[MESSAGE_BYTES];
    bool closing;
};

static Status abandon_job(void *context) {
    Job *job = context;
    job->abandon(job->data);
    return STATUS_OK;
}

/* Called with the mutex held, which it lets go of meanwhile. */
static void carry_out(Queue *queue, Job *job) {
    const bool failed = queue->status != STATUS_OK;
    mutex_unlock(&queue->mutex);
    const Status status = failed ? STATUS_OK : memory_guard(job->run, job->data);
    if (failed && job->abandon)
        memory_guard(abandon_job, job);
    mutex_lock(&queue->mutex);
    if (status != STATUS_OK) {
        queue->status = status;
        snprintf(queue->message, sizeof queue->message, "%s", error_message());
    }
    queue->done++;
}

static void serve(void *context) {
    Queue *queue = context;
    mutex_lock(&queue->mutex);
    while (queue->first || !queue->closing) {
        if (!queue->first) {
            condition_wait(&queue->changed, &queue->mutex);
            continue;
        }
        carry_out(queue, queue->first);
        queue->first = queue->first->next;
        condition_wake_all(&queue->changed);
    }
    mutex_unlock(&queue->mutex);
}

Queue *queue_create(size_t bytes) {
    Queue *queue = memory_new(1, sizeof *queue);
    *queue = (Queue){.mutex = MUTEX_INIT, .changed = CONDITION_INIT};
    queue->ring = bytes > 0 ? malloc(bytes) : NULL;
    if (queue->ring && thread_start(&queue->thread, serve, queue))
        queue->capacity = bytes;
    return queue;
}

void queue_free(Queue *queue) {
    if (!queue)
        return;
    mutex_lock(&queue->mutex);
    queue->closing = true;
    condition_wake_all(&queue->changed);
    mutex_unlock(&queue->mutex);
    if (queue->capacity > 0)
        thread_join(&queue->thread);
    free(queue->ring);
    free(queue->outsize);
    free(queue);
}

/* NULL if there is none yet. An empty ring starts over, so small jobs touch few of its pages. */
static void *find_room(const Queue *queue, size_t size) {
    if (!queue->first)
        return queue->ring;
    const size_t start = (size_t)((char *)queue->first - queue->ring);
    const size_t end = (size_t)((char *)queue->last - queue->ring) + queue->last->size;
    const bool wrapped = end <= start;
    if (end + size <= (wrapped ? start : queue->capacity))
        return queue->ring + end;
    return !wrapped && size <= start ? queue->ring : NULL;
}

void *queue_reserve(Queue *queue, size_t bytes) {
    const size_t unit = _Alignof(Job), size = sizeof(Job) + (bytes + unit - 1) / unit * unit;
    const bool fits = size <= queue->capacity;
    Job *job = NULL;
    mutex_lock(&queue->mutex);
    while (fits ? !(job = find_room(queue, size)) : queue->first != NULL)
        condition_wait(&queue->changed, &queue->mutex);
    mutex_unlock(&queue->mutex);
    free(queue->outsize);
    queue->outsize = NULL;
    if (!fits)
        queue->outsize = memory_resize(NULL, size, 1);
    queue->reserved = fits ? job : queue->outsize;
    queue->reserved->size = size;
    return queue->reserved->data;
}

void queue_submit(Queue *queue, Status (*run)(void *data), void (*abandon)(void *data)) {
    Job *job = queue->reserved;
    job->next = NULL;
    job->run = run;
    job->abandon = abandon;
    queue->submitted++;
    mutex_lock(&queue->mutex);
    if (job == queue->outsize) {
        carry_out(queue, job);
    } else {
        *(queue->first ? &queue->last->next : &queue->first) = job;
        queue->last = job;
        condition_wake_all(&queue->changed);
    }
    mutex_unlock(&queue->mutex);
}

Status queue_add(Queue *queue, Status (*run)(void *data), const void *data, size_t bytes) {
    memcpy(queue_reserve(queue, bytes), data, bytes);
    queue_submit(queue, run, NULL);
    return queue_check(queue);
}

QueueMark queue_mark(const Queue *queue) {
    return queue->submitted;
}

Status queue_wait(Queue *queue, QueueMark mark) {
    mutex_lock(&queue->mutex);
    while (queue->done < mark)
        condition_wait(&queue->changed, &queue->mutex);
    const Status status = queue->status;
    if (status != STATUS_OK)
        error_set("%s", queue->message);
    mutex_unlock(&queue->mutex);
    return status;
}

Status queue_check(Queue *queue) {
    return queue_wait(queue, 0);
}

Status queue_drain(Queue *queue) {
    return queue_wait(queue, queue->submitted);
}
