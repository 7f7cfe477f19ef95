/* Buffers that get their memory at first use, and the traffic over the bus. */
#include "mock.h"

#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>

typedef struct {
    cl_mem buffer;
    size_t size;
    bool pinned;   /* it lies in the host's memory */
    bool resident; /* it has taken the device's */
    uintptr_t mapped;
    size_t mapped_size;
} Allocation;

enum { MOST_BUFFERS = 4096 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static Allocation allocations[MOST_BUFFERS];
static size_t allocation_count, resident_bytes;

/* With the lock held. */
static Allocation *find(cl_mem buffer) {
    for (size_t i = 0; i < allocation_count; i++)
        if (allocations[i].buffer == buffer)
            return &allocations[i];
    return NULL;
}

cl_int memory_use(cl_mem buffer) {
    const size_t room = (size_t)setting(NULL, "FREE_MEMORY", (double)limit_memory(NULL));
    cl_int code = CL_SUCCESS;
    pthread_mutex_lock(&lock);
    Allocation *used = find(buffer);
    if (used && !used->resident && !used->pinned) {
        used->resident = resident_bytes + used->size <= room;
        resident_bytes += used->resident ? used->size : 0;
        code = used->resident ? CL_SUCCESS : CL_MEM_OBJECT_ALLOCATION_FAILURE;
    }
    count_raise(COUNT_PEAK_MEMORY, resident_bytes);
    pthread_mutex_unlock(&lock);
    return code;
}

static void *refuse(cl_int reason, cl_int *code) {
    if (code)
        *code = reason;
    return NULL;
}

static cl_mem create(cl_context context, cl_mem_flags flags, size_t size, void *host,
                     cl_int *code) {
    const bool pinned = flags & CL_MEM_ALLOC_HOST_PTR;
    if (size > limit_allocation(NULL))
        return refuse(CL_INVALID_BUFFER_SIZE, code);
    if (pinned && setting(NULL, "PINNING", 1) == 0)
        return refuse(CL_MEM_OBJECT_ALLOCATION_FAILURE, code);
    cl_mem buffer = pocl.clCreateBuffer(context, flags, size, host, code);
    pthread_mutex_lock(&lock);
    if (allocation_count == MOST_BUFFERS)
        abort();
    if (buffer)
        allocations[allocation_count++] = (Allocation){buffer, size, pinned, false, 0, 0};
    pthread_mutex_unlock(&lock);
    return buffer;
}

static cl_int release(cl_mem buffer) {
    pthread_mutex_lock(&lock);
    Allocation *released = find(buffer);
    if (released) {
        resident_bytes -= released->resident ? released->size : 0;
        *released = allocations[--allocation_count];
    }
    pthread_mutex_unlock(&lock);
    return pocl.clReleaseMemObject(buffer);
}

static bool is_pinned(const void *host) {
    bool pinned = false;
    pthread_mutex_lock(&lock);
    for (const Allocation *a = allocations; a < allocations + allocation_count; a++)
        pinned |= a->pinned && (uintptr_t)host - a->mapped < a->mapped_size;
    pthread_mutex_unlock(&lock);
    return pinned;
}

static void count_traffic(bool to_host, size_t size, bool pinned) {
    count_raise(COUNT_LARGEST_COPY, size);
    count_add(to_host ? COUNT_TO_HOST : COUNT_TO_DEVICE, size);
    count_add(to_host ? COUNT_TO_HOST_PINNED : COUNT_TO_DEVICE_PINNED, pinned ? size : 0);
}

/* Whether a command on the buffer goes on to PoCL. If not, it returns `code`. */
static bool admit(cl_command_queue queue, cl_mem buffer, bool blocks, cl_event *event,
                  cl_int *code) {
    if (blocks)
        count_flush(queue, true);
    if (queue_drops(queue, event, code))
        return false;
    *code = memory_use(buffer);
    return *code == CL_SUCCESS;
}

static cl_int read_buffer(cl_command_queue queue, cl_mem buffer, cl_bool blocks, size_t offset,
                          size_t size, void *host, cl_uint waits, const cl_event *after,
                          cl_event *event) {
    cl_int code;
    if (!admit(queue, buffer, blocks, event, &code))
        return code;
    count_traffic(true, size, is_pinned(host));
    return pocl.clEnqueueReadBuffer(queue, buffer, blocks, offset, size, host, waits, after, event);
}

static cl_int write_buffer(cl_command_queue queue, cl_mem buffer, cl_bool blocks, size_t offset,
                           size_t size, const void *host, cl_uint waits, const cl_event *after,
                           cl_event *event) {
    cl_int code;
    if (!admit(queue, buffer, blocks, event, &code))
        return code;
    count_traffic(false, size, is_pinned(host));
    return pocl.clEnqueueWriteBuffer(queue, buffer, blocks, offset, size, host, waits, after,
                                     event);
}

static cl_int fill_buffer(cl_command_queue queue, cl_mem buffer, const void *pattern,
                          size_t pattern_size, size_t offset, size_t size, cl_uint waits,
                          const cl_event *after, cl_event *event) {
    cl_int code;
    if (!admit(queue, buffer, false, event, &code))
        return code;
    count_raise(COUNT_LARGEST_FILL, size);
    return pocl.clEnqueueFillBuffer(queue, buffer, pattern, pattern_size, offset, size, waits,
                                    after, event);
}

static cl_int copy_buffer(cl_command_queue queue, cl_mem from, cl_mem to, size_t from_offset,
                          size_t to_offset, size_t size, cl_uint waits, const cl_event *after,
                          cl_event *event) {
    cl_int code;
    if (!admit(queue, from, false, event, &code) || !admit(queue, to, false, event, &code))
        return code;
    count_raise(COUNT_LARGEST_COPY, size);
    return pocl.clEnqueueCopyBuffer(queue, from, to, from_offset, to_offset, size, waits, after,
                                    event);
}

/* A lost device that reports no error still maps its stale contents. */
static void *map_buffer(cl_command_queue queue, cl_mem buffer, cl_bool blocks, cl_map_flags flags,
                        size_t offset, size_t size, cl_uint waits, const cl_event *after,
                        cl_event *event, cl_int *code) {
    cl_int reason;
    if (!admit(queue, buffer, blocks, NULL, &reason) && reason != CL_SUCCESS)
        return refuse(reason, code);
    void *host = pocl.clEnqueueMapBuffer(queue, buffer, blocks, flags, offset, size, waits, after,
                                         event, code);
    pthread_mutex_lock(&lock);
    Allocation *mapped = find(buffer);
    if (mapped && host) {
        mapped->mapped = (uintptr_t)host;
        mapped->mapped_size = size;
        if (!mapped->pinned && !(flags & CL_MAP_WRITE_INVALIDATE_REGION))
            count_traffic(true, size, false);
        if (!mapped->pinned && flags != CL_MAP_READ)
            count_traffic(false, size, false);
    }
    pthread_mutex_unlock(&lock);
    return host;
}

void memory_install(cl_icd_dispatch *table) {
    table->clCreateBuffer = create;
    table->clReleaseMemObject = release;
    table->clEnqueueReadBuffer = read_buffer;
    table->clEnqueueWriteBuffer = write_buffer;
    table->clEnqueueFillBuffer = fill_buffer;
    table->clEnqueueCopyBuffer = copy_buffer;
    table->clEnqueueMapBuffer = map_buffer;
}
