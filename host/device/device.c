#include "device/device.h"

#include "base/memory.h"
#include "base/ranks.h"
#include "base/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define INSTALL_ADVICE                                                                             \
    "Install your GPU's OpenCL driver, or PoCL to run on the CPU (Debian and Ubuntu: apt install " \
    "pocl-opencl-icd)."

#define QUERY(id, name, target) clGetDeviceInfo(id, name, sizeof(target), &(target), NULL)

static DeviceKind kind_of(cl_device_type type, bool shares_host_memory) {
    if (type & CL_DEVICE_TYPE_GPU)
        return shares_host_memory ? DEVICE_INTEGRATED_GPU : DEVICE_DISCRETE_GPU;
    return type & CL_DEVICE_TYPE_CPU ? DEVICE_CPU : DEVICE_OTHER;
}

static DeviceInfo describe(cl_platform_id platform, cl_device_id id) {
    DeviceInfo info = {.id = id};
    cl_device_type type = 0;
    cl_device_fp_config doubles = 0;
    cl_bool unified = CL_FALSE;
    cl_uint units = 1, width = 1;
    cl_ulong memory = 0, cache = 0, allocation = 0;
    clGetPlatformInfo(platform, CL_PLATFORM_NAME, sizeof info.platform, info.platform, NULL);
    QUERY(id, CL_DEVICE_NAME, info.name);
    QUERY(id, CL_DRIVER_VERSION, info.driver);
    QUERY(id, CL_DEVICE_TYPE, type);
    QUERY(id, CL_DEVICE_DOUBLE_FP_CONFIG, doubles);
    QUERY(id, CL_DEVICE_HOST_UNIFIED_MEMORY, unified);
    QUERY(id, CL_DEVICE_MAX_COMPUTE_UNITS, units);
    QUERY(id, CL_DEVICE_PREFERRED_VECTOR_WIDTH_FLOAT, width);
    QUERY(id, CL_DEVICE_MAX_WORK_GROUP_SIZE, info.max_group);
    QUERY(id, CL_DEVICE_GLOBAL_MEM_SIZE, memory);
    QUERY(id, CL_DEVICE_GLOBAL_MEM_CACHE_SIZE, cache);
    QUERY(id, CL_DEVICE_MAX_MEM_ALLOC_SIZE, allocation);
    /* Intel's CPU runtime prefers scalars, because it vectorizes across work-items. */
    if (width == 1 && (type & CL_DEVICE_TYPE_CPU))
        QUERY(id, CL_DEVICE_NATIVE_VECTOR_WIDTH_FLOAT, width);
    info.kind = kind_of(type, unified);
    info.has_double = doubles != 0;
    info.shares_host_memory = unified || info.kind == DEVICE_CPU;
    info.compute_units = (int)units;
    info.float_width = (int)width;
    info.memory = memory;
    info.cache = cache;
    info.max_allocation = allocation;
    const char *limit = getenv("ALFVEN_MAX_ALLOCATION");
    const double lowered = limit ? strtod(limit, NULL) : 0;
    if (lowered >= 1 && lowered < (double)allocation)
        info.max_allocation = (size_t)lowered;
    return info;
}

Status device_list(DeviceInfo **devices, int *count) {
    cl_platform_id platforms[32];
    cl_uint platform_count = 0;
    *devices = NULL;
    *count = 0;
    if (clGetPlatformIDs(COUNT_OF(platforms), platforms, &platform_count) != CL_SUCCESS ||
        platform_count == 0)
        return FAIL(STATUS_DEVICE, "no OpenCL runtime is installed. " INSTALL_ADVICE);
    for (cl_uint p = 0; p < platform_count && p < COUNT_OF(platforms); p++) {
        cl_device_id ids[64];
        cl_uint found = 0;
        if (clGetDeviceIDs(platforms[p], CL_DEVICE_TYPE_ALL, COUNT_OF(ids), ids, &found))
            continue;
        for (cl_uint d = 0; d < found && d < COUNT_OF(ids); d++) {
            *devices = memory_resize(*devices, (size_t)*count + 1, sizeof **devices);
            (*devices)[(*count)++] = describe(platforms[p], ids[d]);
        }
    }
    if (*count > 0)
        return STATUS_OK;
    char name[256] = "";
    clGetPlatformInfo(platforms[0], CL_PLATFORM_NAME, sizeof name, name, NULL);
    return FAIL(STATUS_DEVICE,
                "OpenCL is installed (platform \"%s\"), but it offers no device. " INSTALL_ADVICE,
                name);
}

int device_default(const DeviceInfo *devices, int count) {
    int best = 0;
    for (int i = 1; i < count; i++)
        if (devices[i].kind < devices[best].kind)
            best = i;
    return best;
}

const char *device_kind_name(DeviceKind kind) {
    static const char *const names[] = {"discrete GPU", "integrated GPU", "CPU", "accelerator"};
    return names[kind];
}

static bool contains(const char *name, const char *part) {
    for (; *name; name++) {
        size_t i = 0;
        while (part[i] && tolower((unsigned char)name[i]) == tolower((unsigned char)part[i]))
            i++;
        if (!part[i])
            return true;
    }
    return false;
}

/* Moves the devices that `choice` names to the front, and returns their number. */
static int keep_matches(DeviceInfo *devices, int count, const char *choice) {
    char *end = NULL;
    const long index = choice ? strtol(choice, &end, 10) : -1;
    /* A number beyond the list may still be part of a name, as in "4090". */
    const bool is_number = choice && end != choice && !*end;
    const bool is_index = is_number && (index < count || index < 100);
    int kept = 0;
    for (int i = 0; i < count; i++)
        if (!choice ||
            (is_index ? i == index
                      : contains(devices[i].name, choice) || contains(devices[i].platform, choice)))
            devices[kept++] = devices[i];
    return kept;
}

Status device_find(const char *choice, DeviceInfo *info) {
    DeviceInfo *devices = NULL;
    int count = 0;
    TRY(device_list(&devices, &count));
    const int matches = keep_matches(devices, count, choice);
    if (matches == 0) {
        Text list = {0};
        for (int i = 0; i < count; i++)
            text_printf(&list, "\n  %d  %s", i, devices[i].name);
        error_set("no device matches \"%s\". Give --device the index or part of the name of one "
                  "of these:%s",
                  choice, list.data);
        text_free(&list);
        free(devices);
        return STATUS_DEVICE;
    }
    /* Peers share a platform, so that one card with two drivers is not counted twice. */
    const DeviceInfo best = devices[device_default(devices, matches)];
    int peers = 0;
    for (int i = 0; i < matches; i++)
        if (devices[i].kind == best.kind && strcmp(devices[i].platform, best.platform) == 0)
            devices[peers++] = devices[i];
    *info = peers > 1 ? devices[ranks_self_on_host() % peers] : best;
    free(devices);
    return STATUS_OK;
}

Status device_open(const DeviceInfo *info, Device *device) {
    *device = (Device){.info = *info};
    cl_int code = CL_SUCCESS;
    device->context = clCreateContext(NULL, 1, &info->id, NULL, NULL, &code);
    if (code == CL_SUCCESS)
        device->queue = clCreateCommandQueue(device->context, info->id, 0, &code);
    if (code != CL_SUCCESS)
        device_close(device);
    return device_check(code, "opening the device");
}

Status device_fork(const Device *device, Device *fork) {
    *fork = (Device){.info = device->info, .context = device->context};
    cl_int code = CL_SUCCESS;
    clRetainContext(fork->context);
    fork->queue = clCreateCommandQueue(fork->context, fork->info.id, 0, &code);
    return device_check(code, "opening a second queue");
}

void device_close(Device *device) {
    if (device->queue) {
        clFinish(device->queue);
        clReleaseCommandQueue(device->queue);
    }
    programs_free(device->programs);
    if (device->context)
        clReleaseContext(device->context);
    device->queue = NULL;
    device->context = NULL;
    device->programs = NULL;
}

Status device_check(cl_int code, const char *action) {
    if (code == CL_SUCCESS)
        return STATUS_OK;
    if (code == CL_MEM_OBJECT_ALLOCATION_FAILURE || code == CL_OUT_OF_HOST_MEMORY ||
        code == CL_OUT_OF_RESOURCES || code == CL_INVALID_BUFFER_SIZE)
        return FAIL(STATUS_DEVICE,
                    "the device ran out of memory or resources while %s (OpenCL error %d). Use a "
                    "smaller grid, or close other programs that use the device.",
                    action, code);
    return FAIL(STATUS_DEVICE,
                "OpenCL error %d while %s. Update the device's driver, or choose another device "
                "with --device.",
                code, action);
}
