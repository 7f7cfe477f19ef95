/* What a driver says of a device, and whether the program can work with that. */
#ifndef ALFVEN_DEVICE_INFO_H
#define ALFVEN_DEVICE_INFO_H

#include "base/status.h"
#include "system/opencl.h"

#include <stdbool.h>

/* In order of preference. */
typedef enum { DEVICE_DISCRETE_GPU, DEVICE_INTEGRATED_GPU, DEVICE_CPU, DEVICE_OTHER } DeviceKind;

typedef struct {
    cl_device_id id;
    char name[256], platform[256], driver[256], version[256];
    char obstacle[320]; /* why the program cannot use it, and what to install; else empty */
    DeviceKind kind;
    bool layered; /* translated to Direct3D, where the maker's own driver does better */
    bool has_double;
    bool shares_host_memory;
    int compute_units;
    int float_width; /* the preferred vector width */
    size_t max_group;
    size_t memory, cache, local_memory;
    size_t reserve;        /* of `memory`, left to the desktop and the driver */
    size_t max_allocation; /* ALFVEN_MAX_ALLOCATION, in bytes, lowers it */
} DeviceInfo;

/* The memory that this rank may take on a device, with words for a message. */
typedef struct {
    size_t bytes;
    char bound[160]; /* what limits it: "in the device's memory" */
    const char *remedy;
} DeviceRoom;

DeviceRoom info_room(const DeviceInfo *info);

/* Fails only on a bad ALFVEN_RESERVE. */
Status info_read(cl_platform_id platform, cl_device_id id, DeviceInfo *info);

#endif
