/* A setup and a teardown, for a test or a group: it works in an empty folder, on any system. */
#ifndef ALFVEN_TESTS_SCRATCH_H
#define ALFVEN_TESTS_SCRATCH_H

#include "system/disk.h"

#include <stdio.h>
#include <unistd.h>

static inline const char *scratch_name(void) {
    static char name[32];
    snprintf(name, sizeof name, "scratch-%d", (int)getpid());
    return name;
}

static inline void scratch_remove(void *folder, const char *name) {
    char path[2048];
    snprintf(path, sizeof path, "%s/%s", (const char *)folder, name);
    /* A link goes at the first try, so none is followed. */
    if (!disk_remove(path) && disk_list(path, scratch_remove, path))
        disk_remove_folder(path);
}

static inline int scratch_enter(void **state) {
    (void)state;
    scratch_remove(".", scratch_name());
    return disk_make_folder(scratch_name()) ? chdir(scratch_name()) : -1;
}

static inline int scratch_leave(void **state) {
    (void)state;
    if (chdir("..") != 0)
        return -1;
    scratch_remove(".", scratch_name());
    return disk_has_name(scratch_name());
}

#endif
