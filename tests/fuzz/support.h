/* What the fuzzers share. */
#ifndef ALFVEN_TESTS_FUZZ_SUPPORT_H
#define ALFVEN_TESTS_FUZZ_SUPPORT_H

#include "../unit/scratch.h"
#include "base/file.h"

#include <stdio.h>
#include <stdlib.h>

static inline void require(bool condition, const char *what) {
    if (condition)
        return;
    fprintf(stderr, "failed: %s (last error: %s)\n", what, error_message());
    abort();
}

static inline void remove_scratch(void) {
    scratch_remove(".", scratch_name());
}

/* A folder that lasts as long as the process, unless that finds a fault. */
static inline const char *fuzz_folder(void) {
    if (disk_make_folder(scratch_name()))
        atexit(remove_scratch);
    return scratch_name();
}

/* Writes a file of that folder, and makes any subfolder. */
static inline void put_file(const char *subfolder, const char *name, const void *bytes,
                            size_t size) {
    char *folder = text_format("%s/%s", fuzz_folder(), subfolder);
    char *path = text_format("%s/%s", folder, name);
    require(file_make_folder(folder) == STATUS_OK &&
                file_replace(path, bytes, size, FILE_QUICK) == STATUS_OK,
            "the input is written");
    free(path);
    free(folder);
}

#endif
