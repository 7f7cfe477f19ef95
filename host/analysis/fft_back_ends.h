/* The two back ends behind fft.h, with its array layout and scaling. */
#ifndef ALFVEN_ANALYSIS_FFT_BACK_ENDS_H
#define ALFVEN_ANALYSIS_FFT_BACK_ENDS_H

#include "analysis/fft.h"

typedef struct HostFft HostFft;

HostFft *host_fft_create(const FftOptions *options);
void host_fft_free(HostFft *fft);
void host_fft_transform(const HostFft *fft, bool inverse, double *array);

typedef struct DeviceFft DeviceFft;

/* Why clFFT cannot serve, or NULL if it should be able to. */
const char *device_fft_obstacle(const FftOptions *options, const DeviceInfo *device);
/* Of the one buffer that holds an array. */
size_t device_fft_buffer_bytes(const FftOptions *options);
/* Compiles the plans and checks them on a known signal. */
Status device_fft_create(const FftOptions *options, Device *device, DeviceFft **fft);
void device_fft_free(DeviceFft *fft);
Status device_fft_transform(DeviceFft *fft, bool inverse, double *array);

#endif
