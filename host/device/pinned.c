#include "device/pinned.h"

#include <stdlib.h>
#include <string.h>

/* OpenCL promises no pinning. Drivers do it for a buffer that they allocate on the host, which
 * stays mapped and is given to no kernel. */
static Pinned map_host_buffer(const Device *device, size_t bytes) {
    cl_int code = CL_SUCCESS;
    cl_mem buffer = clCreateBuffer(device->context, CL_MEM_READ_WRITE | CL_MEM_ALLOC_HOST_PTR,
                                   bytes, NULL, &code);
    if (code != CL_SUCCESS)
        return (Pinned){0};
    void *data = clEnqueueMapBuffer(device->queue, buffer, CL_TRUE, CL_MAP_READ | CL_MAP_WRITE, 0,
                                    bytes, 0, NULL, NULL, &code);
    if (code == CL_SUCCESS)
        return (Pinned){memset(data, 0, bytes), buffer};
    clReleaseMemObject(buffer);
    return (Pinned){0};
}

Pinned pinned_create(const Work *work, size_t bytes) {
    Pinned pinned = {0};
    if (work->status == STATUS_OK && !work->device->info.shares_host_memory)
        pinned = map_host_buffer(work->device, bytes);
    return pinned.data ? pinned : (Pinned){.data = memory_new(bytes, 1)};
}

void pinned_free(const Work *work, Pinned *pinned) {
    if (pinned->mapped) {
        clEnqueueUnmapMemObject(work->device->queue, pinned->mapped, pinned->data, 0, NULL, NULL);
        clFinish(work->device->queue);
        clReleaseMemObject(pinned->mapped);
    } else {
        free(pinned->data);
    }
    *pinned = (Pinned){0};
}
