#include "base/memory.h"

#include "base/ranks.h"

#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    jmp_buf *place;
    void (*undo)(void);
} Guard;

static _Thread_local Guard innermost;

Status memory_guard(Status (*task)(void *context), void *context) {
    const Guard outer = innermost;
    jmp_buf place;
    innermost = (Guard){.place = &place};
    if (setjmp(place) != 0) {
        innermost = outer;
        return STATUS_DEVICE;
    }
    const Status status = task(context);
    innermost = outer;
    return status;
}

void memory_set_undo(void (*undo)(void)) {
    innermost.undo = undo;
}

void memory_run_out(double bytes) {
    char asked[64] = "";
    if (bytes > 0)
        snprintf(asked, sizeof asked, " while asking for %.4g MB", bytes / 1e6);
    const MemoryRoom room = memory_room();
    error_set("out of host memory%s, with %.4g MB left %s. Use a smaller grid, or %s.", asked,
              (double)room.bytes / 1e6, room.bound, room.remedy);
    ranks_abandon(STATUS_DEVICE);
    if (innermost.undo)
        innermost.undo();
    /* Every way into the library has a guard, and so has every thread. */
    if (!innermost.place)
        abort();
    longjmp(*innermost.place, 1);
}

static void *checked(void *block, size_t count, size_t size) {
    if (!block)
        memory_run_out((double)count * (double)size);
    return block;
}

void *memory_new(size_t count, size_t size) {
    return checked(calloc(count ? count : 1, size ? size : 1), count, size);
}

void *memory_resize(void *block, size_t count, size_t size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes))
        return checked(NULL, count, size);
    return checked(realloc(block, bytes ? bytes : 1), count, size);
}

char *memory_copy_string(const char *string) {
    const size_t size = strlen(string) + 1;
    return memcpy(memory_new(size, 1), string, size);
}
