#include "solver/bandwidth.h"

#include "base/integers.h"
#include "device/work.h"
#include "solver/setup/source.h"
#include "solver/setup/tuning.h"
#include "system/clock.h"

#include <math.h>
#include <stdlib.h>

Status bandwidth_measure(Device *device, double *bytes_per_second) {
    const DeviceInfo *info = &device->info;
    const bool cpu = info->kind == DEVICE_CPU;
    const int width = cpu ? tuning_natural_width(info, PRECISION_SINGLE, PATH_VECTOR) : 4;
    const size_t mebibyte = 1 << 20, room = size_min(info->max_allocation, info->memory / 2);
    const size_t bytes = size_max(size_min(1024 * mebibyte, room) / mebibyte, 1) * mebibyte;
    const size_t run = cpu ? mebibyte / (sizeof(float) * (size_t)width) : 1;

    Work work = {.device = device};
    char *source = source_standalone("kernels/bandwidth.cl", width);
    cl_program program = program_build(&work, "bandwidth", source);
    free(source);
    cl_kernel kernel = kernel_create(&work, program, "scale_in_place");
    Buffer buffer = buffer_create(&work, bytes, NULL);
    const size_t items = bytes / (sizeof(float) * (size_t)width) / run;
    const size_t group = cpu ? 1 : kernel_group(&work, kernel, 256);
    const float factor = 0.5F;
    /* The quickest trial counts; the first also compiles the kernel and maps the pages. */
    double best = INFINITY;
    const double begun = clock_seconds();
    for (int trial = 0; trial < 4 || (trial < 40 && clock_seconds() - begun < 2); trial++) {
        const double start = clock_seconds();
        LAUNCH(&work, kernel, items, group, MEMORY(buffer), VALUE(factor), INTEGER(run));
        work_finish(&work);
        best = fmin(best, clock_seconds() - start);
    }
    *bytes_per_second = 2 * (double)bytes / best;
    buffer_free(&buffer);
    if (kernel)
        clReleaseKernel(kernel);
    if (program)
        clReleaseProgram(program);
    return work.status;
}
