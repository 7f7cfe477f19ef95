/* Finding, choosing and opening OpenCL devices. */
#ifndef ALFVEN_DEVICE_DEVICE_H
#define ALFVEN_DEVICE_DEVICE_H

#include "base/status.h"
#include "device/info.h"
#include "device/programs.h"
#include "system/opencl.h"

#include <stdbool.h>

/* The most bytes that one command fills, copies or maps. NVIDIA's driver hangs on a fill of 2 GiB,
 * and a display's watchdog allows no command much time. */
enum { DEVICE_PIECE = 64 << 20 };

typedef struct {
    DeviceInfo info;
    cl_context context;
    cl_command_queue queue; /* in order */
    Programs *programs;
    size_t taken; /* of its memory, by solvers */
    bool lost;    /* its driver has reset it, and the context is of no more use */
} Device;

/* Every device of every platform, for free(). Fails, saying what to install, if there is none. */
Status device_list(DeviceInfo **devices, int *count);
/* The index of the best device that can be used, or -1. */
int device_default(const DeviceInfo *devices, int count);
const char *device_kind_name(DeviceKind kind);

/* `choice` is an index, part of a name in any letter case, or NULL for the default. Where several
 * devices of one kind fit, the ranks on one host take them in turn. Warns if a better device that
 * fits cannot be used. */
Status device_find(const char *choice, DeviceInfo *info);

Status device_open(const DeviceInfo *info, Device *device);
/* The same device and context with a queue of its own, to be closed as well. */
Status device_fork(const Device *device, Device *fork);
void device_close(Device *device);

/* Turns an OpenCL error code into a status and a message about `action`. */
Status device_check(cl_int code, const char *action);
/* OpenCL has no code for a lost device. These are the ones that drivers give for nothing else. */
bool device_code_means_loss(cl_int code);
/* `code` is CL_SUCCESS where the driver has not owned up. */
Status device_explain_loss(cl_int code, const char *action);

#endif
