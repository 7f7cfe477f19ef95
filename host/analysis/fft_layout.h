/* What fft.h and its back ends agree on: the options, and the layout of an array. */
#ifndef ALFVEN_ANALYSIS_FFT_LAYOUT_H
#define ALFVEN_ANALYSIS_FFT_LAYOUT_H

#include <stdbool.h>
#include <stddef.h>

typedef enum { FFT_AUTOMATIC, FFT_HOST, FFT_DEVICE } FftBackEnd;

typedef struct {
    int n[3];
    bool is_double; /* the arithmetic; the arrays hold doubles either way */
    FftBackEnd back_end;
    double transforms; /* how many are expected, for FFT_AUTOMATIC */
} FftOptions;

/* An array is n[2]·n[1] rows of fft_row_length doubles. A row starts with its n[0] values, or
 * holds the n[0]/2 + 1 complex coefficients with kx >= 0. */
static inline size_t fft_row_length(const int n[3]) {
    return 2 * ((size_t)n[0] / 2 + 1);
}

static inline size_t fft_row_count(const int n[3]) {
    return (size_t)n[1] * (size_t)n[2];
}

#endif
