/* Host memory that a device can copy to and from directly, while it computes. A driver copies
 * ordinary memory once more, through a buffer of its own, and may make the caller wait. */
#ifndef ALFVEN_DEVICE_PINNED_H
#define ALFVEN_DEVICE_PINNED_H

#include "device/work.h"

typedef struct {
    void *data;
    cl_mem mapped; /* the buffer that `data` is a map of; NULL for ordinary memory */
} Pinned;

/* Never fails: it gives ordinary memory where pinning is needless or refused. */
Pinned pinned_create(const Work *work, size_t bytes);
/* The device must have finished with it. */
void pinned_free(const Work *work, Pinned *pinned);

#endif
