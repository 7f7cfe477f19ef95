/* The complex transform of one line of any length, on the host, in O(n log n). */
#ifndef ALFVEN_ANALYSIS_LINE_H
#define ALFVEN_ANALYSIS_LINE_H

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>

typedef double complex Complex;

/* glibc hides CMPLX from clang. */
static inline Complex complex_of(double re, double im) {
    return __builtin_complex(re, im);
}

/* a·b without the operator's recovery of infinities, which stops vectorization. */
static inline Complex complex_product(Complex a, Complex b) {
    return complex_of(creal(a) * creal(b) - cimag(a) * cimag(b),
                      creal(a) * cimag(b) + cimag(a) * creal(b));
}

static inline double complex_square(Complex a) {
    return creal(a) * creal(a) + cimag(a) * cimag(a);
}

static inline Complex complex_turn(double angle) {
    return cexp(complex_of(0, angle));
}

typedef struct Line Line;

Line *line_create(size_t n, bool is_double);
void line_free(Line *line);

/* Work space for one thread's transforms, for free(). */
void *line_new_scratch(const Line *line);
/* values[k] ← Σ values[j] exp(−2πi jk/n). The inverse is the conjugate of the transform of the
 * conjugate. */
void line_transform(const Line *line, Complex *values, void *scratch);

#endif
