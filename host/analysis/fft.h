/* Discrete Fourier transforms of real arrays of any size, on the device or on the host. */
#ifndef ALFVEN_ANALYSIS_FFT_H
#define ALFVEN_ANALYSIS_FFT_H

#include "analysis/fft_layout.h"
#include "device/device.h"

typedef struct Fft Fft;

/* Reads ALFVEN_FFT: "host" or "device". */
Status fft_back_end_from_settings(FftBackEnd *back_end);

/* FFT_HOST or FFT_DEVICE. The choice follows from the arguments alone, never from a timing, so
 * that a run repeats to the bit. `device` may be NULL. */
FftBackEnd fft_choose(const FftOptions *options, const DeviceInfo *device);
/* The most that the chosen back end allocates on the device. */
size_t fft_device_bytes(const FftOptions *options, const DeviceInfo *device);

/* Plans are made at the first transform. `device` may be NULL, and else must outlive the result. */
Fft *fft_create(const FftOptions *options, Device *device);
void fft_free(Fft *fft);
/* The back end in use: the host takes over from a device plan that fails its check. */
FftBackEnd fft_back_end(const Fft *fft);

/* In place. The forward transform divides by the number of nodes, so that the coefficients are
 * the amplitudes of exp(i k·x). */
Status fft_forward(Fft *fft, double *array);
Status fft_inverse(Fft *fft, double *array);

#endif
