#include "device/pool.h"

#include "base/memory.h"
#include "system/handlers.h"
#include "system/threads.h"

#include <stdlib.h>

typedef struct Kept {
    Device device;
    struct Kept *next;
} Kept;

static Mutex mutex = MUTEX_INIT;
static Kept *pool;

static void drop(Kept **link) {
    Kept *kept = *link;
    *link = kept->next;
    device_close(&kept->device);
    free(kept);
}

static Status open_locked(void *context) {
    Device *device = context;
    const DeviceInfo info = device->info;
    Kept **link = &pool;
    while (*link && (*link)->device.info.id != info.id)
        link = &(*link)->next;
    Status status = STATUS_OK;
    if (!*link) {
        *link = memory_new(1, sizeof **link);
        status = device_open(&info, &(*link)->device);
    }
    Device *kept = &(*link)->device;
    if (status == STATUS_OK && !kept->programs)
        kept->programs = programs_create();
    if (status == STATUS_OK)
        status = device_fork(kept, device);
    if (status != STATUS_OK) {
        drop(link);
        return status;
    }
    device->info = info;
    device->programs = programs_share(kept->programs);
    return STATUS_OK;
}

Status pool_open(const DeviceInfo *info, Device *device) {
    *device = (Device){.info = *info};
    mutex_lock(&mutex);
    handlers_note();
    const Status status = memory_guard(open_locked, device);
    handlers_restore();
    mutex_unlock(&mutex);
    return status;
}

void pool_close(Device *device) {
    mutex_lock(&mutex);
    Kept **link = &pool;
    while (*link && (*link)->device.context != device->context)
        link = &(*link)->next;
    if (*link && device->lost)
        drop(link);
    mutex_unlock(&mutex);
    device_close(device);
}

void pool_empty(void) {
    mutex_lock(&mutex);
    while (pool)
        drop(&pool);
    mutex_unlock(&mutex);
}
