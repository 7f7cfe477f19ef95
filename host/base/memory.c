#include "base/memory.h"

#include "base/status.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static void *checked(void *block, size_t count, size_t size) {
    if (block)
        return block;
    fprintf(stderr,
            "alfven: out of host memory while asking for %.3g MB. Use a smaller grid, or close "
            "other programs.\n",
            (double)count * (double)size / 1e6);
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

/* The number after `label` at the start of a line of the file, or `absent`. */
static size_t number_in(const char *path, const char *label, size_t absent) {
    FILE *file = fopen(path, "r");
    if (!file)
        return absent;
    size_t value = absent;
    char line[256];
    while (value == absent && fgets(line, sizeof line, file)) {
        if (strncmp(line, label, strlen(label)) != 0)
            continue;
        char *start = line + strlen(label), *end = NULL;
        const size_t number = strtoull(start, &end, 10);
        if (end != start)
            value = number;
    }
    fclose(file);
    return value;
}

size_t memory_available(void) {
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    const size_t installed = (size_t)sysconf(_SC_PHYS_PAGES) * page;
    size_t bytes = number_in("/proc/meminfo", "MemAvailable:", installed / 1024) * 1024;
    const size_t cgroup = number_in("/sys/fs/cgroup/memory.max", "", SIZE_MAX);
    if (cgroup < bytes)
        bytes = cgroup;
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
        const size_t mapped = number_in("/proc/self/statm", "", 0) * page;
        const size_t left = limit.rlim_cur > mapped ? limit.rlim_cur - mapped : 0;
        if (left < bytes)
            bytes = left;
    }
    return bytes;
}
