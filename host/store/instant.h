/* Small types that the output headers share. */
#ifndef ALFVEN_STORE_INSTANT_H
#define ALFVEN_STORE_INSTANT_H

#include <stdint.h>

/* The versions of the file formats that this layer writes: of checkpoints, and of all others. */
enum { CHECKPOINT_VERSION = 2, FORMAT_VERSION = 1 };

typedef struct {
    int64_t step;
    double time;
} Instant;

typedef struct {
    const char *name;
    double value;
} NamedNumber;

#endif
