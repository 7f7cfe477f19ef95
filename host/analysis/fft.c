#include "analysis/fft.h"

#include "analysis/fft_device.h"
#include "analysis/fft_host.h"
#include "base/caller.h"
#include "base/log.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

/* The host's time for a transform, over nodes · log2(nodes), and that of two cold clFFT plans. */
#define HOST_SECONDS 3e-10
#define PLAN_SECONDS 10.0
/* Below this, launches and transfers take a GPU longer than the host needs for everything. */
#define LEAST_DEVICE_NODES 65536.0

struct Fft {
    FftOptions options; /* with the back end chosen */
    Device *device;
    HostFft *on_host;
    DeviceFft *on_device;
};

Status fft_back_end_from_settings(FftBackEnd *back_end) {
    const char *name = caller_setting("ALFVEN_FFT");
    if (!name || !*name)
        *back_end = FFT_AUTOMATIC;
    else if (strcasecmp(name, "host") == 0)
        *back_end = FFT_HOST;
    else if (strcasecmp(name, "device") == 0)
        *back_end = FFT_DEVICE;
    else
        return FAIL(STATUS_USAGE, "ALFVEN_FFT is \"%s\". Set it to host or device, or unset it.",
                    name);
    return STATUS_OK;
}

FftBackEnd fft_choose(const FftOptions *options, const DeviceInfo *device) {
    if (!device || device_fft_obstacle(options, device))
        return FFT_HOST;
    if (options->back_end != FFT_AUTOMATIC)
        return options->back_end;
    const double nodes = (double)options->n[0] * (double)fft_row_count(options->n);
    const double host_seconds = options->transforms * HOST_SECONDS * nodes * log2(nodes);
    /* clFFT's kernels are written for GPUs: on a CPU device they gain too little, or lose. */
    const bool repays =
        device->kind != DEVICE_CPU && nodes >= LEAST_DEVICE_NODES && host_seconds > PLAN_SECONDS;
    return repays ? FFT_DEVICE : FFT_HOST;
}

size_t fft_device_bytes(const FftOptions *options, const DeviceInfo *device) {
    return fft_choose(options, device) == FFT_DEVICE ? device_fft_bytes(options) : 0;
}

Fft *fft_create(const FftOptions *options, Device *device) {
    const DeviceInfo *info = device ? &device->info : NULL;
    Fft *fft = memory_new(1, sizeof *fft);
    fft->options = *options;
    fft->options.back_end = fft_choose(options, info);
    fft->device = device;
    if (options->back_end == FFT_DEVICE && fft->options.back_end != FFT_DEVICE)
        log_note("Fourier transforms run on the host, since %s.",
                 device_fft_obstacle(options, info));
    return fft;
}

void fft_free(Fft *fft) {
    if (!fft)
        return;
    host_fft_free(fft->on_host);
    device_fft_free(fft->on_device);
    free(fft);
}

FftBackEnd fft_back_end(const Fft *fft) {
    return fft->options.back_end;
}

static void make_plans(Fft *fft) {
    if (fft->options.back_end == FFT_DEVICE) {
        log_note("Compiling Fourier transforms for the device, which can take several seconds.");
        if (device_fft_create(&fft->options, fft->device, &fft->on_device) == STATUS_OK)
            return;
        log_note("Fourier transforms run on the host instead: %s", error_message());
        fft->options.back_end = FFT_HOST;
    }
    fft->on_host = host_fft_create(&fft->options);
}

static Status transform(Fft *fft, bool inverse, double *array) {
    if (!fft->on_host && !fft->on_device)
        make_plans(fft);
    if (fft->on_device)
        return device_fft_transform(fft->on_device, inverse, array);
    host_fft_transform(fft->on_host, inverse, array);
    return STATUS_OK;
}

Status fft_forward(Fft *fft, double *array) {
    return transform(fft, false, array);
}

Status fft_inverse(Fft *fft, double *array) {
    return transform(fft, true, array);
}
