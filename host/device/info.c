#include "device/info.h"

#include "base/caller.h"
#include "base/ranks.h"
#include "system/room.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define QUERY(id, name, target) clGetDeviceInfo(id, name, sizeof(target), &(target), NULL)

/* PCI's numbers. */
enum { AMD = 0x1002, NVIDIA = 0x10de, MICROSOFT = 0x1414, INTEL = 0x8086 };

static void read_kind(cl_uint vendor, DeviceInfo *info) {
    cl_device_type type = 0;
    cl_bool unified = CL_FALSE;
    QUERY(info->id, CL_DEVICE_TYPE, type);
    QUERY(info->id, CL_DEVICE_HOST_UNIFIED_MEMORY, unified);
    /* Windows' Basic Render Driver is software that may call itself a GPU. */
    if (vendor == MICROSOFT)
        info->kind = DEVICE_OTHER;
    else if (type & CL_DEVICE_TYPE_GPU)
        info->kind = unified ? DEVICE_INTEGRATED_GPU : DEVICE_DISCRETE_GPU;
    else
        info->kind = type & CL_DEVICE_TYPE_CPU ? DEVICE_CPU : DEVICE_OTHER;
    info->shares_host_memory = unified || info->kind == DEVICE_CPU;
    info->layered = strcmp(info->platform, "OpenCLOn12") == 0;
}

static void read_abilities(DeviceInfo *info) {
    cl_device_fp_config doubles = 0;
    cl_uint units = 1, width = 1;
    size_t group = 1, sides[8] = {0};
    QUERY(info->id, CL_DEVICE_DOUBLE_FP_CONFIG, doubles);
    QUERY(info->id, CL_DEVICE_MAX_COMPUTE_UNITS, units);
    QUERY(info->id, CL_DEVICE_PREFERRED_VECTOR_WIDTH_FLOAT, width);
    QUERY(info->id, CL_DEVICE_MAX_WORK_GROUP_SIZE, group);
    QUERY(info->id, CL_DEVICE_MAX_WORK_ITEM_SIZES, sides);
    /* Intel's CPU runtime prefers scalars, because it vectorizes across work-items. */
    if (width == 1 && info->kind == DEVICE_CPU)
        QUERY(info->id, CL_DEVICE_NATIVE_VECTOR_WIDTH_FLOAT, width);
    info->has_double = doubles != 0;
    info->compute_units = (int)units;
    info->float_width = (int)width;
    info->max_group = sides[0] && sides[0] < group ? sides[0] : group;
}

static void read_memory(DeviceInfo *info) {
    cl_ulong memory = 0, cache = 0, local = 0, allocation = 0;
    QUERY(info->id, CL_DEVICE_GLOBAL_MEM_SIZE, memory);
    QUERY(info->id, CL_DEVICE_GLOBAL_MEM_CACHE_SIZE, cache);
    QUERY(info->id, CL_DEVICE_LOCAL_MEM_SIZE, local);
    QUERY(info->id, CL_DEVICE_MAX_MEM_ALLOC_SIZE, allocation);
    info->memory = memory;
    info->cache = cache;
    info->local_memory = local;
    info->max_allocation = allocation;
    const char *limit = caller_setting("ALFVEN_MAX_ALLOCATION");
    const double lowered = limit ? strtod(limit, NULL) : 0;
    if (lowered >= 1 && lowered < (double)allocation)
        info->max_allocation = (size_t)lowered;
}

/* OpenCL reports all of a card's memory, and not what the desktop and the driver have left. */
static Status set_reserve(DeviceInfo *info) {
    const double memory = (double)info->memory;
    double reserve = 0;
    if (info->kind == DEVICE_DISCRETE_GPU)
        reserve = fmin(fmin(fmax(memory / 10, 0.6e9), 2e9), memory / 3);
    const char *text = caller_setting("ALFVEN_RESERVE");
    if (text && *text) {
        char *end = NULL;
        reserve = strtod(text, &end);
        if (*end || !(reserve >= 0))
            return FAIL(STATUS_USAGE,
                        "ALFVEN_RESERVE is \"%s\". Set it to a number of bytes, such as 0 or 2e9, "
                        "or unset it.",
                        text);
    }
    info->reserve = (size_t)fmin(reserve, memory);
    return STATUS_OK;
}

/* The specification fixes the forms "OpenCL 1.2 ..." and "OpenCL C 1.2 ...". A driver that departs
 * from them is given its chance. */
static bool is_too_old(const char *version) {
    char *end = NULL;
    const long major = strtol(version + strcspn(version, "0123456789"), &end, 10);
    return *end == '.' && (major < 1 || (major == 1 && strtol(end + 1, NULL, 10) < 2));
}

/* They are optional in the embedded profile, and every address in the kernels is one. */
static bool has_long_integers(cl_device_id id) {
    char profile[64] = "", extensions[1 << 14] = "";
    QUERY(id, CL_DEVICE_PROFILE, profile);
    return strcmp(profile, "EMBEDDED_PROFILE") != 0 ||
           QUERY(id, CL_DEVICE_EXTENSIONS, extensions) != CL_SUCCESS ||
           strstr(extensions, "cles_khr_int64");
}

static const char *driver_advice(cl_uint vendor) {
    switch (vendor) {
    case AMD:
        return "Install AMD's driver (Adrenalin on Windows, ROCm's OpenCL on Linux), or Mesa's "
               "Rusticl and set RUSTICL_ENABLE=radeonsi.";
    case NVIDIA:
        return "Install NVIDIA's own driver (on Debian, with nvidia-opencl-icd).";
    case INTEL:
        return "Install Intel's driver (on Debian and Ubuntu, intel-opencl-icd).";
    default:
        return "Install the latest OpenCL driver from the device's maker.";
    }
}

static void find_obstacle(cl_uint vendor, DeviceInfo *info) {
    char language[256] = "", cause[128] = "";
    cl_bool available = CL_TRUE, compiles = CL_TRUE;
    QUERY(info->id, CL_DEVICE_OPENCL_C_VERSION, language);
    QUERY(info->id, CL_DEVICE_AVAILABLE, available);
    QUERY(info->id, CL_DEVICE_COMPILER_AVAILABLE, compiles);
    if (is_too_old(info->version) || is_too_old(language))
        snprintf(cause, sizeof cause, "its driver offers %.64s, and 1.2 or later is needed",
                 is_too_old(info->version) ? info->version : language);
    else if (!available)
        snprintf(cause, sizeof cause, "its driver says that it is not available");
    else if (!compiles)
        snprintf(cause, sizeof cause, "its driver has no compiler");
    else if (!has_long_integers(info->id))
        snprintf(cause, sizeof cause, "its driver has no 64-bit integers");
    if (*cause)
        snprintf(info->obstacle, sizeof info->obstacle, "%s. %s", cause, driver_advice(vendor));
}

Status info_read(cl_platform_id platform, cl_device_id id, DeviceInfo *info) {
    *info = (DeviceInfo){.id = id};
    cl_uint vendor = 0;
    clGetPlatformInfo(platform, CL_PLATFORM_NAME, sizeof info->platform, info->platform, NULL);
    QUERY(id, CL_DEVICE_NAME, info->name);
    QUERY(id, CL_DRIVER_VERSION, info->driver);
    QUERY(id, CL_DEVICE_VERSION, info->version);
    QUERY(id, CL_DEVICE_VENDOR_ID, vendor);
    read_kind(vendor, info);
    read_abilities(info);
    read_memory(info);
    find_obstacle(vendor, info);
    return set_reserve(info);
}

DeviceRoom info_room(const DeviceInfo *info) {
    DeviceRoom room = {info->memory - info->reserve, "in the device's memory",
                       "share the grid between devices with mpirun"};
    if (info->reserve > 0)
        snprintf(room.bound, sizeof room.bound,
                 "in the device's memory, beyond %.3g GB kept for the desktop (ALFVEN_RESERVE)",
                 (double)info->reserve / 1e9);
    const MemoryRoom host = memory_room();
    const size_t share = host.bytes / (size_t)ranks_count_on_host();
    if (info->shares_host_memory && share < room.bytes) {
        room = (DeviceRoom){.bytes = share, .remedy = host.remedy};
        snprintf(room.bound, sizeof room.bound, "%s%s",
                 ranks_count_on_host() > 1 ? "for each rank " : "", host.bound);
    }
    return room;
}
