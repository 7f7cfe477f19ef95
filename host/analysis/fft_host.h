/* The back end of fft.h that runs on the host's threads. */
#ifndef ALFVEN_ANALYSIS_FFT_HOST_H
#define ALFVEN_ANALYSIS_FFT_HOST_H

#include "analysis/fft_layout.h"

typedef struct HostFft HostFft;

HostFft *host_fft_create(const FftOptions *options);
void host_fft_free(HostFft *fft);
void host_fft_transform(const HostFft *fft, bool inverse, double *array);

#endif
