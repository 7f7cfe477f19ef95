/* Files compiled into the program: kernel sources, bundled cases and the report's assets. */
#ifndef ALFVEN_BASE_EMBEDDED_H
#define ALFVEN_BASE_EMBEDDED_H

#include <stddef.h>

typedef struct {
    const char *path; /* from the root of the source tree: "cases/hartmann.json" */
    const char *data; /* followed by a zero byte */
    size_t size;
} EmbeddedFile;

/* Sorted by path; the last entry's path is NULL. */
extern const EmbeddedFile embedded_files[];

/* NULL when there is no such file. */
const EmbeddedFile *embedded_find(const char *path);

/* The NAME of a path "bundled:NAME", which stands for a file of cases/. NULL for any other path. */
const char *embedded_bundled_name(const char *path);

#endif
