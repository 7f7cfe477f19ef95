#include "device/work.h"

#include "base/integers.h"
#include "device/compile.h"
#include "system/clock.h"

#include <math.h>

static bool failed(const Work *work) {
    return work->status != STATUS_OK;
}

static void lose(Work *work, cl_int code, const char *action) {
    work->device->lost = true;
    work->status = device_explain_loss(code, action);
}

static void check(Work *work, cl_int code, const char *action) {
    if (failed(work) || code == CL_SUCCESS)
        return;
    if (work->device->lost || device_code_means_loss(code) ||
        (work->proven && code == CL_OUT_OF_RESOURCES))
        lose(work, code, action);
    else
        work->status = device_check(code, action);
}

typedef enum { FILL, WRITE, WRITE_NOW, READ } Command;

/* For FILL, `data` is the word to repeat. */
static void issue(Work *work, Command command, const Buffer *buffer, size_t offset, size_t bytes,
                  void *data, const char *action) {
    cl_command_queue queue = work->device->queue;
    for (size_t done = 0; done < bytes && !failed(work); done += DEVICE_PIECE) {
        const size_t at = offset + done, size = size_min(bytes - done, DEVICE_PIECE);
        cl_int code = CL_SUCCESS;
        if (command == FILL)
            code = clEnqueueFillBuffer(queue, buffer->memory, data, sizeof(cl_uint), at, size, 0,
                                       NULL, NULL);
        else if (command == READ)
            code = clEnqueueReadBuffer(queue, buffer->memory, CL_FALSE, at, size,
                                       (char *)data + done, 0, NULL, NULL);
        else
            code = clEnqueueWriteBuffer(queue, buffer->memory, command == WRITE_NOW, at, size,
                                        (char *)data + done, 0, NULL, NULL);
        check(work, code == CL_SUCCESS && size == DEVICE_PIECE ? clFlush(queue) : code, action);
    }
}

/* After a command is aborted, the specification leaves every call's outcome to the driver. One
 * that reported success would have stale values taken for results, and for the next checkpoint. */
Status work_finish(Work *work) {
    const char *const action = "running kernels";
    if (work->pulse.memory) {
        work->beats++;
        issue(work, FILL, &work->pulse, 0, sizeof work->beats, &work->beats, action);
        issue(work, READ, &work->pulse, 0, sizeof work->echo, &work->echo, action);
    }
    check(work, clFinish(work->device->queue), action);
    if (!failed(work) && work->echo != work->beats)
        lose(work, CL_SUCCESS, action);
    if (work->running)
        clReleaseEvent(work->running);
    work->running = NULL;
    throttle_drain(&work->throttle, clock_seconds());
    return work->status;
}

void work_watch(Work *work) {
    if (work->device->info.kind == DEVICE_CPU)
        return;
    work->pulse = buffer_create(work, sizeof work->beats, NULL);
    work->proven = true;
}

void work_close(Work *work) {
    work_finish(work);
    buffer_free(&work->pulse);
}

Buffer buffer_create(Work *work, size_t bytes, const void *contents) {
    Buffer buffer = {0};
    if (failed(work))
        return buffer;
    const Device *device = work->device;
    /* A CPU walks dozens of streams at once, which is quicker on huge pages. */
    if (!contents && device->info.kind == DEVICE_CPU && bytes >= HUGE_PAGE)
        buffer.pages = pages_map(bytes);
    void *host = buffer.pages.start;
    /* OpenCL has no empty buffers, and fills them by whole words. */
    const size_t size = host ? bytes : bytes / 4 * 4 + 4;
    cl_int code = CL_SUCCESS;
    buffer.memory = clCreateBuffer(
        device->context, CL_MEM_READ_WRITE | (host ? CL_MEM_USE_HOST_PTR : 0), size, host, &code);
    const char *const action = "allocating memory";
    check(work, code, action);
    /* Many drivers find the memory only now, at the first use. */
    if (contents && bytes)
        issue(work, WRITE_NOW, &buffer, 0, bytes, (void *)contents, action);
    else if (!host)
        issue(work, FILL, &buffer, 0, size, &(cl_uint){0}, action);
    return buffer;
}

void buffer_free(Buffer *buffer) {
    if (buffer->memory)
        clReleaseMemObject(buffer->memory);
    pages_free(&buffer->pages);
    *buffer = (Buffer){0};
}

void buffer_write(Work *work, const Buffer *buffer, size_t offset, size_t bytes, const void *data) {
    issue(work, WRITE, buffer, offset, bytes, (void *)data, "writing to the device");
}

void buffer_read(Work *work, const Buffer *buffer, size_t offset, size_t bytes, void *data) {
    issue(work, READ, buffer, offset, bytes, data, "reading from the device");
}

cl_event work_mark(Work *work) {
    cl_event mark = NULL;
    if (!failed(work))
        check(work, clEnqueueMarkerWithWaitList(work->device->queue, 0, NULL, &mark),
              "marking the queue");
    return mark;
}

void work_wait(Work *work, cl_event mark) {
    if (!mark)
        return;
    check(work, clFlush(work->device->queue), "starting kernels");
    check(work, clWaitForEvents(1, &mark), "running kernels");
    clReleaseEvent(mark);
}

void work_follow(Work *later, Work *earlier) {
    if (later->device->queue == earlier->device->queue)
        return;
    cl_event mark = work_mark(earlier);
    if (!mark)
        return;
    check(earlier, clFlush(earlier->device->queue), "starting commands");
    check(later, clEnqueueBarrierWithWaitList(later->device->queue, 1, &mark, NULL),
          "ordering two queues");
    clReleaseEvent(mark);
}

cl_program program_build(Work *work, const char *name, const char *source) {
    cl_program program = NULL;
    if (!failed(work))
        work->status = compile_program(work->device, name, source, &program);
    return program;
}

cl_kernel kernel_create(Work *work, cl_program program, const char *name) {
    if (failed(work))
        return NULL;
    cl_int code = CL_SUCCESS;
    cl_kernel kernel = clCreateKernel(program, name, &code);
    check(work, code, "creating a kernel");
    return kernel;
}

size_t kernel_group(const Work *work, cl_kernel kernel, size_t wanted) {
    size_t limit = 1, group = 1;
    if (kernel)
        clGetKernelWorkGroupInfo(kernel, work->device->info.id, CL_KERNEL_WORK_GROUP_SIZE,
                                 sizeof limit, &limit, NULL);
    while (2 * group <= wanted && 2 * group <= limit)
        group *= 2;
    return group;
}

/* Waits for the batch before the one that it submits, so that the device always has work. */
static void submit_batch(Work *work) {
    cl_event submitted = work_mark(work);
    check(work, clFlush(work->device->queue), "starting kernels");
    work_wait(work, work->running);
    work->running = submitted;
    throttle_turn(&work->throttle, clock_seconds());
}

/* Returns how many of the groups, each of this cost, to launch now. */
static size_t admit_groups(Work *work, size_t groups, double cost) {
    if (work->device->info.kind == DEVICE_CPU)
        return groups;
    Throttle *throttle = &work->throttle;
    if (throttle_is_full(throttle, (double)groups * cost))
        submit_batch(work);
    /* Fewer groups than the device runs at once would take no less time. */
    const double fitting = fmax(throttle_batch(throttle) / cost, work->device->info.compute_units);
    const size_t parts = (size_t)ceil((double)groups / fitting);
    const size_t admitted = size_parts(groups, size_max(parts, 1));
    throttle_add(throttle, (double)admitted * cost, clock_seconds());
    return admitted;
}

void kernel_launch(Work *work, cl_kernel kernel, size_t items, size_t group, double cost,
                   const Argument *arguments, size_t count) {
    for (size_t i = 0; i < count && !failed(work); i++)
        check(work, clSetKernelArg(kernel, (cl_uint)i, arguments[i].size, arguments[i].value),
              "setting a kernel's arguments");
    const size_t groups = size_parts(items, group);
    for (size_t done = 0; done < groups && !failed(work);) {
        const size_t taken = admit_groups(work, groups - done, cost / (double)groups);
        const size_t offset = done * group, total = taken * group;
        check(work,
              clEnqueueNDRangeKernel(work->device->queue, kernel, 1, &offset, &total, &group, 0,
                                     NULL, NULL),
              "starting a kernel");
        done += taken;
    }
}
