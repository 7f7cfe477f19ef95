/* Launches and waits, and the loss of the device. */
#include "mock.h"

#include <math.h>

/* The last kernel to be given a buffer for which there was no memory. */
static _Thread_local cl_kernel starved;

static bool is_lost(void) {
    return (double)count_of(COUNT_LAUNCHES) > setting(NULL, "LOST_AFTER", INFINITY);
}

static cl_int or_loss(cl_int code) {
    return is_lost() ? (cl_int)setting(NULL, "LOST_ERROR", CL_OUT_OF_RESOURCES) : code;
}

/* What was queued before the loss ends now, so that nothing writes to the host later. */
bool queue_drops(cl_command_queue queue, cl_event *event, cl_int *code) {
    if (!is_lost())
        return false;
    pocl.clFinish(queue);
    *code = or_loss(CL_SUCCESS);
    if (*code == CL_SUCCESS && event)
        pocl.clEnqueueMarkerWithWaitList(queue, 0, NULL, event);
    return true;
}

static cl_command_queue create_queue(cl_context context, cl_device_id device,
                                     cl_command_queue_properties properties, cl_int *code) {
    (void)device;
    return pocl.clCreateCommandQueue(context, pocl_device, properties, code);
}

static cl_int set_argument(cl_kernel kernel, cl_uint index, size_t size, const void *value) {
    if (value && size == sizeof(cl_mem) && memory_use(*(const cl_mem *)value) != CL_SUCCESS)
        starved = kernel;
    return pocl.clSetKernelArg(kernel, index, size, value);
}

static size_t product(const size_t *sizes, cl_uint dimensions) {
    size_t all = 1;
    for (cl_uint i = 0; sizes && i < dimensions; i++)
        all *= sizes[i];
    return all;
}

static cl_int launch(cl_command_queue queue, cl_kernel kernel, cl_uint dimensions,
                     const size_t *offset, const size_t *items, const size_t *group, cl_uint waits,
                     const cl_event *after, cl_event *event) {
    char name[128] = "";
    pocl.clGetKernelInfo(kernel, CL_KERNEL_FUNCTION_NAME, sizeof name, name, NULL);
    cl_int code = programs_check_launch(kernel, name, product(group, dimensions));
    if (code == CL_SUCCESS && kernel == starved)
        code = CL_MEM_OBJECT_ALLOCATION_FAILURE;
    starved = NULL;
    if (code != CL_SUCCESS)
        return code;
    count_launch(queue, name, product(items, dimensions), product(group, dimensions));
    if (queue_drops(queue, event, &code))
        return code;
    return pocl.clEnqueueNDRangeKernel(queue, kernel, dimensions, offset, items, group, waits,
                                       after, event);
}

static cl_int flush(cl_command_queue queue) {
    count_flush(queue, false);
    return or_loss(pocl.clFlush(queue));
}

static cl_int finish(cl_command_queue queue) {
    count_flush(queue, true);
    return or_loss(pocl.clFinish(queue));
}

static cl_int wait_for_events(cl_uint count, const cl_event *events) {
    cl_command_queue queue = NULL;
    pocl.clGetEventInfo(events[0], CL_EVENT_COMMAND_QUEUE, sizeof(cl_command_queue), &queue, NULL);
    count_flush(queue, true);
    return or_loss(pocl.clWaitForEvents(count, events));
}

void queue_install(cl_icd_dispatch *table) {
    table->clCreateCommandQueue = create_queue;
    table->clSetKernelArg = set_argument;
    table->clEnqueueNDRangeKernel = launch;
    table->clFlush = flush;
    table->clFinish = finish;
    table->clWaitForEvents = wait_for_events;
}
