#include "device/device.h"

#include "base/log.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "base/text.h"
#include "system/handlers.h"
#include "system/threads.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define INSTALL_ADVICE                                                                             \
    "Install your GPU's OpenCL driver, or PoCL to run on the CPU (Debian and Ubuntu: apt install " \
    "pocl-opencl-icd)."

typedef struct {
    DeviceInfo **devices;
    int *count;
} Listing;

static Status ask_drivers(void *context) {
    DeviceInfo **devices = ((Listing *)context)->devices;
    int *count = ((Listing *)context)->count;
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
            const Status status = info_read(platforms[p], ids[d], &(*devices)[(*count)++]);
            if (status != STATUS_OK) {
                free(*devices);
                *devices = NULL;
                return status;
            }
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

/* Drivers start when they are first asked, and not all can do that in two threads at once. */
Status device_list(DeviceInfo **devices, int *count) {
    static Mutex mutex = MUTEX_INIT;
    mutex_lock(&mutex);
    handlers_note();
    const Status status = memory_guard(ask_drivers, &(Listing){devices, count});
    handlers_restore();
    mutex_unlock(&mutex);
    return status;
}

/* The lowest is preferred. */
static int tier_of(const DeviceInfo *device) {
    const bool layered_gpu = device->layered && device->kind < DEVICE_CPU;
    return (int)device->kind + (layered_gpu || device->kind >= DEVICE_CPU ? DEVICE_CPU : 0);
}

/* A processor's own graphics may pass for a discrete GPU, but with little memory. The margin keeps
 * the order of two drivers for one card. */
static bool is_better(const DeviceInfo *device, const DeviceInfo *other) {
    if (tier_of(device) != tier_of(other))
        return tier_of(device) < tier_of(other);
    return device->kind == DEVICE_DISCRETE_GPU && device->memory / 5 > other->memory / 4;
}

int device_default(const DeviceInfo *devices, int count) {
    int best = -1;
    for (int i = 0; i < count; i++)
        if (!*devices[i].obstacle && (best < 0 || is_better(&devices[i], &devices[best])))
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

static Status refuse_choice(const DeviceInfo *devices, int count, const char *choice) {
    Text list = {0};
    for (int i = 0; i < count; i++)
        text_printf(&list, "\n  %d  %s", i, devices[i].name);
    error_set("no device matches \"%s\". Give --device the index or part of the name of one "
              "of these:%s",
              choice, list.data);
    text_free(&list);
    return STATUS_DEVICE;
}

static Status choose(DeviceInfo *devices, int count, DeviceInfo *info) {
    const int best = device_default(devices, count);
    if (best < 0)
        return FAIL(STATUS_DEVICE, "%s (%s) cannot be used: %s See `alfven devices`.",
                    devices->name, devices->platform, devices->obstacle);
    *info = devices[best];
    for (const DeviceInfo *device = devices; device < devices + count; device++)
        if (*device->obstacle && device->kind < info->kind)
            log_warning("using %s, since %s cannot be used: %s", info->name, device->name,
                        device->obstacle);
    /* Peers share a platform, so that one card with two drivers is not counted twice. */
    int peers = 0;
    for (int i = 0; i < count; i++)
        if (!*devices[i].obstacle && devices[i].kind == info->kind &&
            strcmp(devices[i].platform, info->platform) == 0)
            devices[peers++] = devices[i];
    if (peers > 1 && ranks_count_on_host() > 1)
        *info = devices[ranks_self_on_host() % peers];
    return STATUS_OK;
}

Status device_find(const char *choice, DeviceInfo *info) {
    DeviceInfo *devices = NULL;
    int count = 0;
    TRY(device_list(&devices, &count));
    const int matches = keep_matches(devices, count, choice);
    const Status status =
        matches > 0 ? choose(devices, matches, info) : refuse_choice(devices, count, choice);
    free(devices);
    return status;
}

Status device_open(const DeviceInfo *info, Device *device) {
    *device = (Device){.info = *info};
    cl_int code = CL_SUCCESS;
    device->context = clCreateContext(NULL, 1, &info->id, NULL, NULL, &code);
    if (code == CL_SUCCESS)
        device->queue = clCreateCommandQueue(device->context, info->id, 0, &code);
    if (code != CL_SUCCESS)
        device_close(device);
    if (code == CL_DEVICE_NOT_AVAILABLE)
        return FAIL(STATUS_DEVICE,
                    "%s is not available: another program may have it to itself. Close that, or "
                    "choose another device with --device.",
                    info->name);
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

bool device_code_means_loss(cl_int code) {
    enum { NVIDIA_FAULT = -9999 };
    return code == CL_INVALID_COMMAND_QUEUE || code == CL_DEVICE_NOT_AVAILABLE ||
           code == CL_EXEC_STATUS_ERROR_FOR_EVENTS_IN_WAIT_LIST || code == NVIDIA_FAULT;
}

Status device_explain_loss(cl_int code, const char *action) {
    char sign[64] = "it dropped commands";
    if (code != CL_SUCCESS)
        snprintf(sign, sizeof sign, "OpenCL error %d", code);
    return FAIL(STATUS_DEVICE,
                "the device was lost while %s (%s). A driver resets a card after sleep, an update, "
                "a fault or a time-out of the display. If it happens again, update the driver, "
                "undo any overclocking, or choose another device with --device.",
                action, sign);
}

Status device_check(cl_int code, const char *action) {
    if (code == CL_SUCCESS)
        return STATUS_OK;
    if (device_code_means_loss(code))
        return device_explain_loss(code, action);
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
