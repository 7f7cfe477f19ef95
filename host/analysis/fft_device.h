/* The back end of fft.h that runs clFFT on the device. */
#ifndef ALFVEN_ANALYSIS_FFT_DEVICE_H
#define ALFVEN_ANALYSIS_FFT_DEVICE_H

#include "analysis/fft_layout.h"
#include "device/device.h"

typedef struct DeviceFft DeviceFft;

/* Why clFFT cannot serve, or NULL if it should be able to. */
const char *device_fft_obstacle(const FftOptions *options, const DeviceInfo *device);
/* The most that it takes on the device. */
size_t device_fft_bytes(const FftOptions *options);
/* Compiles the plans and checks them on a known signal. */
Status device_fft_create(const FftOptions *options, Device *device, DeviceFft **fft);
void device_fft_free(DeviceFft *fft);
Status device_fft_transform(DeviceFft *fft, bool inverse, double *array);

#endif
