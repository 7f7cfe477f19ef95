/* Where Linux's files under /proc and /sys are absent, all of the installed memory counts as free.
 */
#include "system/room.h"

#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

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

/* The least limit of the control group `path` and of those that hold it. Shortens `path`. */
static size_t least_limit_above(const char *mount, char *path, const char *name) {
    size_t least = SIZE_MAX;
    for (char *end = path + strlen(path); end; end = strrchr(path, '/')) {
        *end = '\0';
        char file[PATH_MAX + 64];
        snprintf(file, sizeof file, "%s%s/%s", mount, path, name);
        const size_t limit = number_in(file, "", SIZE_MAX);
        least = limit < least ? limit : least;
    }
    return least;
}

/* Containers and batch systems set it, with either version of control groups. */
static size_t cgroup_limit(void) {
    FILE *file = fopen("/proc/self/cgroup", "r");
    if (!file)
        return SIZE_MAX;
    size_t least = SIZE_MAX;
    for (char line[PATH_MAX]; fgets(line, sizeof line, file);) {
        line[strcspn(line, "\n")] = '\0';
        char *path = strchr(line, '/');
        size_t limit = SIZE_MAX;
        if (path && strncmp(line, "0::", 3) == 0)
            limit = least_limit_above("/sys/fs/cgroup", path, "memory.max");
        else if (path && strstr(line, ":memory:"))
            limit = least_limit_above("/sys/fs/cgroup/memory", path, "memory.limit_in_bytes");
        least = limit < least ? limit : least;
    }
    fclose(file);
    return least;
}

/* `label` starts the line of /proc/self/status that tells how much of the resource is in use. */
static size_t left_of(int resource, const char *label) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return SIZE_MAX;
    const size_t used = number_in("/proc/self/status", label, 0) * 1024;
    return limit.rlim_cur > used ? limit.rlim_cur - used : 0;
}

MemoryRoom memory_room(void) {
    const size_t installed = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
    const MemoryRoom rooms[] = {
        {number_in("/proc/meminfo", "MemAvailable:", installed / 1024) * 1024,
         "in this machine's free memory", "close other programs"},
        {cgroup_limit(), "under the memory limit of this job or container (its cgroup)",
         "raise that limit"},
        {left_of(RLIMIT_AS, "VmSize:"), "under the address-space limit (ulimit -v)",
         "raise that limit"},
        {left_of(RLIMIT_DATA, "VmData:"), "under the data-size limit (ulimit -d)",
         "raise that limit"},
    };
    MemoryRoom least = rooms[0];
    for (size_t i = 1; i < sizeof rooms / sizeof *rooms; i++)
        if (rooms[i].bytes < least.bytes)
            least = rooms[i];
    return least;
}
