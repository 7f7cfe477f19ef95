/* An OpenCL driver for tests. It poses as a discrete GPU, leaves the work to PoCL, counts what it
 * is asked to do, and misbehaves on request. docs/gpus.md lists its variables.
 *
 * Only platforms and devices are its own objects. The rest are PoCL's, whose table of functions it
 * edits. */
#ifndef ALFVEN_TESTS_MOCK_H
#define ALFVEN_TESTS_MOCK_H

#include <CL/cl_icd.h>
#include <stdbool.h>

/* platform.c */
extern cl_icd_dispatch pocl; /* its functions, as they were */
extern cl_device_id pocl_device;
/* This process's rank under Open MPI, else "0". */
const char *rank_name(void);
/* MOCK_`name` for the first vendor's device, and MOCK2_`name` for the second's. Any other device,
 * and NULL, stand for the one last opened. */
const char *setting_text(cl_device_id device, const char *name, const char *otherwise);
double setting(cl_device_id device, const char *name, double otherwise);

typedef struct {
    size_t capacity;
    void *value;
    size_t *size;
} Reply;

cl_int reply_bytes(Reply reply, const void *value, size_t size);
cl_int reply_text(Reply reply, const char *text);
#define REPLY(reply, type, value) reply_bytes(reply, &(type){(type)(value)}, sizeof(type))

/* Limits, which are both reported and enforced. */
size_t limit_memory(cl_device_id device);
size_t limit_allocation(cl_device_id device);
size_t limit_group(cl_device_id device);
size_t limit_local_memory(cl_device_id device);

/* programs.c */
void programs_install(cl_icd_dispatch *table);
cl_int programs_check_launch(cl_kernel kernel, const char *name, size_t group);

/* memory.c */
void memory_install(cl_icd_dispatch *table);
/* Gives a buffer its memory, at its first use. Anything that is no buffer passes. */
cl_int memory_use(cl_mem buffer);

/* queue.c */
void queue_install(cl_icd_dispatch *table);
/* Whether the device is lost. If so, the command is dropped, and returns `code`. */
bool queue_drops(cl_command_queue queue, cl_event *event, cl_int *code);

/* counts.c */
typedef enum {
    COUNT_LAUNCHES,
    COUNT_FLUSHES, /* and whatever else submits a queue: every wait and blocking command */
    COUNT_WAITS,
    COUNT_LONGEST_UNFLUSHED,
    COUNT_LARGEST_FILL,
    COUNT_LARGEST_COPY,
    COUNT_TO_DEVICE,
    COUNT_TO_DEVICE_PINNED,
    COUNT_TO_HOST,
    COUNT_TO_HOST_PINNED,
    COUNT_PEAK_MEMORY,
    COUNT_BUILDS,
    COUNT_KINDS
} Count;

void count_add(Count count, size_t amount);
void count_raise(Count count, size_t value);
size_t count_of(Count count);
void count_launch(cl_command_queue queue, const char *kernel, size_t items, size_t group);
void count_flush(cl_command_queue queue, bool waits);
/* As JSON, to RANK.json in the folder MOCK_COUNTS. */
void counts_write(void);

#endif
