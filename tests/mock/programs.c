/* Builds that fail, and kernels that take smaller groups than the device does. */
#include "mock.h"

#include <string.h>

static cl_int build(cl_program program, cl_uint count, const cl_device_id *ids, const char *options,
                    void (*notify)(cl_program, void *), void *data) {
    (void)count, (void)ids;
    count_add(COUNT_BUILDS, 1);
    if (setting_text(NULL, "BUILD_LOG", NULL))
        return (cl_int)setting(NULL, "BUILD_ERROR", CL_BUILD_PROGRAM_FAILURE);
    return pocl.clBuildProgram(program, 1, &pocl_device, options, notify, data);
}

static cl_int build_info(cl_program program, cl_device_id device, cl_program_build_info name,
                         size_t capacity, void *value, size_t *size) {
    const char *log = setting_text(device, "BUILD_LOG", NULL);
    if (log && name == CL_PROGRAM_BUILD_LOG)
        return reply_text((Reply){capacity, value, size}, log);
    return pocl.clGetProgramBuildInfo(program, pocl_device, name, capacity, value, size);
}

static size_t largest_group(const char *kernel) {
    const size_t limit = limit_group(NULL);
    const bool limited = strcmp(setting_text(NULL, "KERNEL", kernel), kernel) == 0;
    return limited ? (size_t)setting(NULL, "KERNEL_GROUP", (double)limit) : limit;
}

static cl_int group_info(cl_kernel kernel, cl_device_id device, cl_kernel_work_group_info name,
                         size_t capacity, void *value, size_t *size) {
    (void)device;
    if (name != CL_KERNEL_WORK_GROUP_SIZE)
        return pocl.clGetKernelWorkGroupInfo(kernel, pocl_device, name, capacity, value, size);
    char function[128] = "";
    pocl.clGetKernelInfo(kernel, CL_KERNEL_FUNCTION_NAME, sizeof function, function, NULL);
    return REPLY(((Reply){capacity, value, size}), size_t, largest_group(function));
}

cl_int programs_check_launch(cl_kernel kernel, const char *name, size_t group) {
    cl_ulong local = 0;
    pocl.clGetKernelWorkGroupInfo(kernel, pocl_device, CL_KERNEL_LOCAL_MEM_SIZE, sizeof local,
                                  &local, NULL);
    if (strcmp(setting_text(NULL, "HUNGRY_KERNEL", ""), name) == 0)
        return CL_OUT_OF_RESOURCES;
    if (group > largest_group(name))
        return CL_INVALID_WORK_GROUP_SIZE;
    return local > limit_local_memory(NULL) ? CL_OUT_OF_RESOURCES : CL_SUCCESS;
}

void programs_install(cl_icd_dispatch *table) {
    table->clBuildProgram = build;
    table->clGetProgramBuildInfo = build_info;
    table->clGetKernelWorkGroupInfo = group_info;
}
