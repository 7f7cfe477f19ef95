#include "base/memory.h"

#include "base/status.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *checked(void *block, size_t count, size_t size) {
    if (block)
        return block;
    const MemoryRoom room = memory_room();
    fprintf(stderr,
            "alfven: out of host memory while asking for %.4g MB, with %.4g MB left %s. Use a "
            "smaller grid, or %s.\n",
            (double)count * (double)size / 1e6, (double)room.bytes / 1e6, room.bound, room.remedy);
    exit(STATUS_DEVICE);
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
