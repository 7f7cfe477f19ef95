/* KISS FFT does the work in single precision. Its packaged build has no other, so double precision
 * takes a plain mixed-radix transform. Lengths with large prime factors become convolutions of a
 * good length (Bluestein's method). */
#include "analysis/line.h"

#include "base/memory.h"

#include <kiss_fft.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

struct Line {
    size_t n;
    size_t length; /* of the transform that does the work: n, or that of the convolution */
    kiss_fft_cfg kiss;
    Complex *twiddles; /* [length], in double precision */
    Complex *chirp;    /* [n]: exp(−πi j²/n); NULL without a convolution */
    Complex *filter;   /* [length]: the transform of the chirp's conjugate, over length */
};

/* A prime factor p above 5 costs p operations per point. */
static bool factors_well(size_t n) {
    enum { BUDGET = 32 };
    size_t cost = 0;
    for (size_t p = 2; p <= BUDGET; p++)
        for (; n % p == 0; n /= p)
            cost += p > 5 ? p : 0;
    return n == 1 && cost <= BUDGET;
}

static void transform_kiss(const Line *line, Complex *values, kiss_fft_cpx *in) {
    kiss_fft_cpx *out = in + line->length;
    for (size_t i = 0; i < line->length; i++)
        in[i] = (kiss_fft_cpx){(float)creal(values[i]), (float)cimag(values[i])};
    kiss_fft(line->kiss, in, out);
    for (size_t i = 0; i < line->length; i++)
        values[i] = complex_of(out[i].r, out[i].i);
}

static void pass_of_two(const Line *line, size_t span, const Complex *from, Complex *to) {
    const size_t half = line->length / 2;
    for (size_t block = 0; block < half; block += span) {
        const Complex twiddle = line->twiddles[block];
        for (size_t i = block; i < block + span; i++) {
            const Complex a = from[i], b = from[i + half];
            to[i + block] = a + b;
            to[i + block + span] = complex_product(a - b, twiddle);
        }
    }
}

static void pass_of_any(const Line *line, size_t radix, size_t span, const Complex *from,
                        Complex *to) {
    const size_t part = line->length / radix;
    for (size_t block = 0; block < part; block += span)
        for (size_t out = 0; out < radix; out++) {
            Complex *sums = to + radix * block + out * span;
            memset(sums, 0, span * sizeof *sums);
            for (size_t in = 0; in < radix; in++) {
                const size_t start = block + in * part;
                const Complex twiddle = line->twiddles[start * out % line->length];
                for (size_t i = 0; i < span; i++)
                    sums[i] += complex_product(from[start + i], twiddle);
            }
        }
}

/* A pass per prime factor in Stockham's form, which alternates between two buffers and needs no
 * reordering. `span` is the product of the factors done. */
static void transform_double(const Line *line, Complex *values, Complex *spare) {
    Complex *from = values, *to = spare;
    for (size_t span = 1, radix = 2; span < line->length; span *= radix) {
        while (line->length / span % radix != 0)
            radix++;
        if (radix == 2)
            pass_of_two(line, span, from, to);
        else
            pass_of_any(line, radix, span, from, to);
        Complex *const written = to;
        to = from;
        from = written;
    }
    if (from != values)
        memcpy(values, from, line->length * sizeof *values);
}

static void transform_directly(const Line *line, Complex *values, void *scratch) {
    if (line->kiss)
        transform_kiss(line, values, scratch);
    else
        transform_double(line, values, scratch);
}

static void prepare_convolution(Line *line) {
    const size_t n = line->n, length = line->length;
    line->chirp = memory_new(n, sizeof(Complex));
    line->filter = memory_new(length, sizeof(Complex));
    for (size_t j = 0; j < n; j++) {
        line->chirp[j] = complex_turn(-M_PI * (double)(j * j % (2 * n)) / (double)n);
        line->filter[j] = line->filter[j ? length - j : 0] = conj(line->chirp[j]) / (double)length;
    }
    void *scratch = line_new_scratch(line);
    transform_directly(line, line->filter, scratch);
    free(scratch);
}

Line *line_create(size_t n, bool is_double) {
    Line *line = memory_new(1, sizeof *line);
    const size_t length = factors_well(n) ? n : (size_t)kiss_fft_next_fast_size((int)(2 * n - 1));
    line->n = n;
    line->length = length;
    if (is_double) {
        line->twiddles = memory_new(length, sizeof(Complex));
        for (size_t i = 0; i < length; i++)
            line->twiddles[i] = complex_turn(-2 * M_PI * (double)i / (double)length);
    } else {
        size_t bytes = 0;
        kiss_fft_alloc((int)length, 0, NULL, &bytes);
        line->kiss = kiss_fft_alloc((int)length, 0, memory_new(bytes, 1), &bytes);
    }
    if (length != n)
        prepare_convolution(line);
    return line;
}

void line_free(Line *line) {
    if (!line)
        return;
    free(line->kiss);
    free(line->twiddles);
    free(line->chirp);
    free(line->filter);
    free(line);
}

void *line_new_scratch(const Line *line) {
    return memory_new(line->chirp ? 2 * line->length : line->length, sizeof(Complex));
}

void line_transform(const Line *line, Complex *values, void *scratch) {
    if (line->n == 1)
        return;
    if (!line->chirp) {
        transform_directly(line, values, scratch);
        return;
    }
    Complex *padded = (Complex *)scratch + line->length;
    for (size_t j = 0; j < line->length; j++)
        padded[j] = j < line->n ? complex_product(values[j], line->chirp[j]) : 0;
    transform_directly(line, padded, scratch);
    for (size_t j = 0; j < line->length; j++)
        padded[j] = conj(complex_product(padded[j], line->filter[j]));
    transform_directly(line, padded, scratch);
    for (size_t j = 0; j < line->n; j++)
        values[j] = complex_product(conj(padded[j]), line->chirp[j]);
}
