/* What the mock was asked to do. */
#include "mock.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    char name[128];
    size_t launches, largest_size, largest_group;
} KernelCounts;

typedef struct {
    cl_command_queue queue;
    size_t launches;
} Unflushed;

enum { MOST_KERNELS = 256, MOST_QUEUES = 64 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static size_t counts[COUNT_KINDS];
static KernelCounts kernels[MOST_KERNELS];
static Unflushed queues[MOST_QUEUES];

static void raise_to(size_t *count, size_t value) {
    *count = value > *count ? value : *count;
}

void count_add(Count count, size_t amount) {
    pthread_mutex_lock(&lock);
    counts[count] += amount;
    pthread_mutex_unlock(&lock);
}

void count_raise(Count count, size_t value) {
    pthread_mutex_lock(&lock);
    raise_to(&counts[count], value);
    pthread_mutex_unlock(&lock);
}

size_t count_of(Count count) {
    pthread_mutex_lock(&lock);
    const size_t value = counts[count];
    pthread_mutex_unlock(&lock);
    return value;
}

static KernelCounts *kernel_named(const char *name) {
    for (KernelCounts *kernel = kernels; kernel < kernels + MOST_KERNELS; kernel++) {
        if (!kernel->launches)
            snprintf(kernel->name, sizeof kernel->name, "%s", name);
        if (strcmp(kernel->name, name) == 0)
            return kernel;
    }
    abort();
}

/* A queue with nothing waiting gives up its place. */
static Unflushed *unflushed(cl_command_queue queue) {
    Unflushed *vacant = NULL;
    for (Unflushed *place = queues; place < queues + MOST_QUEUES; place++) {
        if (place->queue == queue)
            return place;
        vacant = place->launches ? vacant : place;
    }
    if (!vacant)
        abort();
    vacant->queue = queue;
    return vacant;
}

void count_launch(cl_command_queue queue, const char *kernel, size_t items, size_t group) {
    pthread_mutex_lock(&lock);
    KernelCounts *own = kernel_named(kernel);
    own->launches++;
    raise_to(&own->largest_size, items);
    raise_to(&own->largest_group, group);
    counts[COUNT_LAUNCHES]++;
    raise_to(&counts[COUNT_LONGEST_UNFLUSHED], ++unflushed(queue)->launches);
    pthread_mutex_unlock(&lock);
}

void count_flush(cl_command_queue queue, bool waits) {
    pthread_mutex_lock(&lock);
    counts[COUNT_FLUSHES]++;
    counts[COUNT_WAITS] += waits;
    unflushed(queue)->launches = 0;
    pthread_mutex_unlock(&lock);
}

void counts_write(void) {
    static const char *const names[COUNT_KINDS] = {
        [COUNT_LAUNCHES] = "launches",
        [COUNT_FLUSHES] = "flushes",
        [COUNT_WAITS] = "waits",
        [COUNT_LONGEST_UNFLUSHED] = "longest_unflushed",
        [COUNT_LARGEST_FILL] = "largest_fill",
        [COUNT_LARGEST_COPY] = "largest_copy",
        [COUNT_TO_DEVICE] = "to_device",
        [COUNT_TO_DEVICE_PINNED] = "to_device_pinned",
        [COUNT_TO_HOST] = "to_host",
        [COUNT_TO_HOST_PINNED] = "to_host_pinned",
        [COUNT_PEAK_MEMORY] = "peak_memory",
        [COUNT_BUILDS] = "builds",
    };
    const char *folder = getenv("MOCK_COUNTS");
    if (!folder)
        return;
    char path[4096];
    snprintf(path, sizeof path, "%s/%s.json", folder, rank_name());
    FILE *file = fopen(path, "w");
    if (!file)
        return;
    fputs("{", file);
    for (int i = 0; i < COUNT_KINDS; i++)
        fprintf(file, "\"%s\": %zu,\n ", names[i], counts[i]);
    fputs("\"kernels\": {", file);
    for (const KernelCounts *k = kernels; k < kernels + MOST_KERNELS && k->launches; k++)
        fprintf(file,
                "%s\n  \"%s\": {\"launches\": %zu, \"largest_size\": %zu, \"largest_group\": %zu}",
                k == kernels ? "" : ",", k->name, k->launches, k->largest_size, k->largest_group);
    fputs("}}\n", file);
    fclose(file);
}
