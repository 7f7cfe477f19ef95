/* The entry point, and the platforms and devices that the mock makes up. */
#include "mock.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    cl_icd_dispatch *table;
} Object;

enum { VENDORS = 2 };

cl_icd_dispatch pocl;
cl_device_id pocl_device;
static Object platforms[VENDORS], devices[VENDORS];
static int opened;

const char *rank_name(void) {
    const char *text = getenv("OMPI_COMM_WORLD_RANK");
    return text ? text : "0";
}

static int vendor_of(cl_device_id device) {
    for (int i = 0; i < VENDORS; i++)
        if (device == (cl_device_id)&devices[i])
            return i;
    return opened;
}

static cl_device_id device_of(cl_platform_id platform) {
    return (cl_device_id)&devices[platform == (cl_platform_id)&platforms[1]];
}

const char *setting_text(cl_device_id device, const char *name, const char *otherwise) {
    char variable[64];
    snprintf(variable, sizeof variable, "MOCK%s_%s", vendor_of(device) ? "2" : "", name);
    const char *text = getenv(variable), *only = getenv("MOCK_RANK");
    return text && (!only || strcmp(only, rank_name()) == 0) ? text : otherwise;
}

double setting(cl_device_id device, const char *name, double otherwise) {
    const char *text = setting_text(device, name, NULL);
    return text ? strtod(text, NULL) : otherwise;
}

size_t limit_memory(cl_device_id device) {
    return (size_t)setting(device, "MEMORY", 8e9);
}

size_t limit_allocation(cl_device_id device) {
    return (size_t)setting(device, "ALLOCATION", (double)limit_memory(device) / 4);
}

size_t limit_group(cl_device_id device) {
    return (size_t)setting(device, "GROUP", 1024);
}

size_t limit_local_memory(cl_device_id device) {
    return (size_t)setting(device, "LOCAL_MEMORY", 48 << 10);
}

cl_int reply_bytes(Reply reply, const void *value, size_t size) {
    if (reply.value && reply.capacity < size)
        return CL_INVALID_VALUE;
    if (reply.value)
        memcpy(reply.value, value, size);
    if (reply.size)
        *reply.size = size;
    return CL_SUCCESS;
}

cl_int reply_text(Reply reply, const char *text) {
    return reply_bytes(reply, text, strlen(text) + 1);
}

static cl_int reply_version(Reply reply, const char *prefix, const char *number) {
    char text[128];
    snprintf(text, sizeof text, "%s %s mock", prefix, number);
    return reply_text(reply, text);
}

static cl_int platform_info(cl_platform_id platform, cl_platform_info name, size_t capacity,
                            void *value, size_t *size) {
    const Reply reply = {capacity, value, size};
    cl_device_id device = device_of(platform);
    switch (name) {
    case CL_PLATFORM_NAME:
    case CL_PLATFORM_VENDOR:
        return reply_text(reply, setting_text(device, "PLATFORM", "Mock platform"));
    case CL_PLATFORM_VERSION:
        return reply_version(reply, "OpenCL", setting_text(device, "VERSION", "3.0"));
    case CL_PLATFORM_PROFILE:
        return reply_text(reply, "FULL_PROFILE");
    case CL_PLATFORM_EXTENSIONS:
        return reply_text(reply, "cl_khr_icd");
    case CL_PLATFORM_ICD_SUFFIX_KHR:
        return reply_text(reply, "MOCK");
    default:
        return CL_INVALID_VALUE;
    }
}

static cl_device_type type_of(cl_device_id device) {
    const bool cpu = strcmp(setting_text(device, "KIND", ""), "cpu") == 0;
    return cpu ? CL_DEVICE_TYPE_CPU : CL_DEVICE_TYPE_GPU;
}

static cl_int device_ids(cl_platform_id platform, cl_device_type type, cl_uint capacity,
                         cl_device_id *ids, cl_uint *count) {
    const bool found = type & (type_of(device_of(platform)) | CL_DEVICE_TYPE_DEFAULT);
    if (count)
        *count = found;
    if (found && ids && capacity > 0)
        ids[0] = device_of(platform);
    return found ? CL_SUCCESS : CL_DEVICE_NOT_FOUND;
}

static cl_int device_info(cl_device_id device, cl_device_info name, size_t capacity, void *value,
                          size_t *size) {
    const Reply reply = {capacity, value, size};
    const bool doubles = setting(device, "DOUBLE", 1) != 0;
    const size_t group = limit_group(device);
    switch (name) {
    case CL_DEVICE_NAME:
        return reply_text(reply, setting_text(device, "NAME", "Mock GPU"));
    case CL_DEVICE_VENDOR:
        return reply_text(reply, "Mock vendor");
    case CL_DEVICE_VENDOR_ID:
        return REPLY(reply, cl_uint, setting(device, "VENDOR_ID", 0));
    case CL_DEVICE_PLATFORM:
        return REPLY(reply, cl_platform_id, &platforms[vendor_of(device)]);
    case CL_DRIVER_VERSION:
        return reply_text(reply, "1.0");
    case CL_DEVICE_VERSION:
        return reply_version(reply, "OpenCL", setting_text(device, "VERSION", "3.0"));
    case CL_DEVICE_OPENCL_C_VERSION:
        return reply_version(reply, "OpenCL C", setting_text(device, "C_VERSION", "1.2"));
    case CL_DEVICE_TYPE:
        return REPLY(reply, cl_device_type, type_of(device));
    case CL_DEVICE_HOST_UNIFIED_MEMORY:
        return REPLY(reply, cl_bool,
                     strcmp(setting_text(device, "KIND", "discrete"), "discrete") != 0);
    case CL_DEVICE_PROFILE:
        return reply_text(reply, setting_text(device, "PROFILE", "FULL_PROFILE"));
    case CL_DEVICE_AVAILABLE:
        return REPLY(reply, cl_bool, setting(device, "AVAILABLE", 1));
    case CL_DEVICE_COMPILER_AVAILABLE:
        return REPLY(reply, cl_bool, setting(device, "COMPILER", 1));
    case CL_DEVICE_MAX_COMPUTE_UNITS:
        return REPLY(reply, cl_uint, setting(device, "COMPUTE_UNITS", 16));
    case CL_DEVICE_PREFERRED_VECTOR_WIDTH_FLOAT:
        return REPLY(reply, cl_uint, 1);
    case CL_DEVICE_GLOBAL_MEM_SIZE:
        return REPLY(reply, cl_ulong, limit_memory(device));
    case CL_DEVICE_MAX_MEM_ALLOC_SIZE:
        return REPLY(reply, cl_ulong, limit_allocation(device));
    case CL_DEVICE_LOCAL_MEM_SIZE:
        return REPLY(reply, cl_ulong, limit_local_memory(device));
    case CL_DEVICE_MAX_WORK_GROUP_SIZE:
        return REPLY(reply, size_t, group);
    case CL_DEVICE_MAX_WORK_ITEM_SIZES:
        return reply_bytes(reply, (size_t[]){group, group, group}, 3 * sizeof group);
    case CL_DEVICE_DOUBLE_FP_CONFIG:
        if (!doubles)
            return REPLY(reply, cl_device_fp_config, 0);
        break;
    case CL_DEVICE_EXTENSIONS:
        return reply_text(reply, doubles ? "cl_khr_fp64" : "");
    default:
        break;
    }
    return pocl.clGetDeviceInfo(pocl_device, name, capacity, value, size);
}

static cl_context create_context(const cl_context_properties *properties, cl_uint count,
                                 const cl_device_id *ids,
                                 void (*notify)(const char *, const void *, size_t, void *),
                                 void *data, cl_int *code) {
    (void)properties, (void)count;
    opened = vendor_of(ids[0]);
    return pocl.clCreateContext(NULL, 1, &pocl_device, notify, data, code);
}

static bool load_pocl(void) {
    void *library = dlopen("libpocl.so.2", RTLD_NOW);
    void *(*find)(const char *) = library ? dlsym(library, "clGetExtensionFunctionAddress") : NULL;
    clIcdGetPlatformIDsKHR_fn list = find ? find("clIcdGetPlatformIDsKHR") : NULL;
    cl_platform_id platform = NULL;
    if (!list || list(1, &platform, NULL) != CL_SUCCESS)
        return false;
    cl_icd_dispatch *table = ((Object *)platform)->table;
    if (table->clGetDeviceIDs(platform, CL_DEVICE_TYPE_CPU, 1, &pocl_device, NULL) != CL_SUCCESS)
        return false;
    pocl = *table;
    table->clGetPlatformInfo = platform_info;
    table->clGetDeviceIDs = device_ids;
    table->clGetDeviceInfo = device_info;
    table->clCreateContext = create_context;
    programs_install(table);
    memory_install(table);
    queue_install(table);
    for (int i = 0; i < VENDORS; i++)
        platforms[i].table = devices[i].table = table;
    atexit(counts_write);
    return true;
}

static cl_int platform_ids(cl_uint capacity, cl_platform_id *ids, cl_uint *count) {
    if (!pocl_device && !load_pocl())
        return CL_PLATFORM_NOT_FOUND_KHR;
    const cl_uint vendors = getenv("MOCK2_PLATFORM") ? 2 : 1;
    for (cl_uint i = 0; ids && i < vendors && i < capacity; i++)
        ids[i] = (cl_platform_id)&platforms[i];
    if (count)
        *count = vendors;
    return CL_SUCCESS;
}

__attribute__((visibility("default"))) void *clGetExtensionFunctionAddress(const char *func_name) {
    if (strcmp(func_name, "clGetPlatformInfo") == 0)
        return platform_info;
    return strcmp(func_name, "clIcdGetPlatformIDsKHR") == 0 ? platform_ids : NULL;
}
