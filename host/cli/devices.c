#include "cli/commands.h"
#include "cli/options.h"
#include "device/device.h"
#include "plan/quantity.h"

#include <stdio.h>
#include <stdlib.h>

static void print_device(int index, const DeviceInfo *device, bool is_default) {
    printf("%c %d  %s%s\n", is_default ? '*' : ' ', index, device->name,
           is_default ? " (default)" : "");
    printf("     %s, %d compute units, %s, %s double precision\n", device_kind_name(device->kind),
           device->compute_units, quantity_bytes((double)device->memory).text,
           device->has_double ? "with" : "no");
    printf("     %s, driver %s\n", device->platform, device->driver);
    if (*device->obstacle)
        printf("     Cannot be used: %s\n", device->obstacle);
    else if (device->reserve > 0)
        printf("     %s is kept in reserve\n", quantity_bytes((double)device->reserve).text);
}

Status command_devices(int argc, char **argv) {
    const Usage usage = {
        .description = "Lists the OpenCL devices and marks the default: a discrete GPU, else an\n"
                       "integrated one, else a CPU. --device takes an index or part of a name.\n"};
    CommandLine line;
    TRY(options_parse(&usage, argc, argv, &line));
    if (line.helped)
        return STATUS_OK;
    DeviceInfo *devices = NULL;
    int count = 0;
    TRY(device_list(&devices, &count));
    const int best = device_default(devices, count);
    for (int i = 0; i < count; i++)
        print_device(i, &devices[i], i == best);
    free(devices);
    fflush(stdout);
    if (best < 0)
        return FAIL(STATUS_DEVICE, "none of these devices can be used. Install the driver named "
                                   "above, or PoCL to run on the CPU (Debian and Ubuntu: apt "
                                   "install pocl-opencl-icd).");
    return STATUS_OK;
}
