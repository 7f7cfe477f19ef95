#include "analysis/fft_host.h"

#include "analysis/line.h"
#include "analysis/parallel.h"
#include "base/memory.h"

#include <stdlib.h>

/* Columns are gathered several at a time, so that each cache line is fetched once. */
enum { COLUMNS = 8 };

struct HostFft {
    int n[3];
    Line *lines[3];
};

typedef struct {
    const HostFft *fft;
    double *array;
    bool inverse;
    int axis;
} Pass;

HostFft *host_fft_create(const FftOptions *options) {
    HostFft *fft = memory_new(1, sizeof *fft);
    for (int axis = 0; axis < 3; axis++) {
        fft->n[axis] = options->n[axis];
        fft->lines[axis] = line_create((size_t)options->n[axis], options->is_double);
    }
    return fft;
}

void host_fft_free(HostFft *fft) {
    if (!fft)
        return;
    for (int axis = 0; axis < 3; axis++)
        line_free(fft->lines[axis]);
    free(fft);
}

/* Two real rows travel as the two parts of one complex line, and symmetry separates them. */
static void forward_pair(const HostFft *fft, double *a, double *b, Complex *line, void *scratch) {
    const size_t n = (size_t)fft->n[0];
    const double half = 0.5 / (double)(n * fft_row_count(fft->n));
    for (size_t i = 0; i < n; i++)
        line[i] = complex_of(a[i], b[i]);
    line_transform(fft->lines[0], line, scratch);
    for (size_t i = 0; i <= n / 2; i++) {
        const Complex mirror = conj(line[i ? n - i : 0]);
        const Complex sum = half * (line[i] + mirror), difference = half * (line[i] - mirror);
        a[2 * i] = creal(sum);
        a[2 * i + 1] = cimag(sum);
        b[2 * i] = cimag(difference);
        b[2 * i + 1] = -creal(difference);
    }
}

static void inverse_pair(const HostFft *fft, double *a, double *b, Complex *line, void *scratch) {
    const size_t n = (size_t)fft->n[0];
    for (size_t i = 0; i <= n / 2; i++) {
        const bool is_real = i == 0 || 2 * i == n;
        const double a_im = is_real ? 0 : a[2 * i + 1], b_im = is_real ? 0 : b[2 * i + 1];
        line[i] = complex_of(a[2 * i] - b_im, -a_im - b[2 * i]);
        line[i ? n - i : 0] = complex_of(a[2 * i] + b_im, a_im - b[2 * i]);
    }
    line_transform(fft->lines[0], line, scratch);
    for (size_t i = 0; i < n; i++) {
        a[i] = creal(line[i]);
        b[i] = -cimag(line[i]);
    }
}

static void transform_rows(void *context, size_t begin, size_t end) {
    const Pass *pass = context;
    const HostFft *fft = pass->fft;
    const size_t length = fft_row_length(fft->n);
    Complex *line = memory_new((size_t)fft->n[0], sizeof *line);
    double *zeros = memory_new(length, sizeof *zeros);
    void *scratch = line_new_scratch(fft->lines[0]);
    for (size_t pair = begin; pair < end; pair++) {
        double *a = pass->array + 2 * pair * length;
        double *b = 2 * pair + 1 < fft_row_count(fft->n) ? a + length : zeros;
        (pass->inverse ? inverse_pair : forward_pair)(fft, a, b, line, scratch);
    }
    free(scratch);
    free(zeros);
    free(line);
}

/* Coefficients between neighbours along the axis, which is also the number of adjacent columns. */
static size_t column_stride(const Pass *pass) {
    return fft_row_length(pass->fft->n) / 2 * (pass->axis == 2 ? (size_t)pass->fft->n[1] : 1);
}

static size_t bundles_per_sheet(const Pass *pass) {
    return (column_stride(pass) + COLUMNS - 1) / COLUMNS;
}

static void transform_columns(void *context, size_t begin, size_t end) {
    const Pass *pass = context;
    const Line *line = pass->fft->lines[pass->axis];
    const size_t n = (size_t)pass->fft->n[pass->axis], stride = column_stride(pass);
    const size_t pitch = n + 4; /* off a power of two, or the columns share a cache set */
    const double sign = pass->inverse ? -1 : 1;
    Complex *columns = memory_new(pitch * (stride < COLUMNS ? stride : COLUMNS), sizeof *columns);
    void *scratch = line_new_scratch(line);
    for (size_t bundle = begin; bundle < end; bundle++) {
        const size_t sheet = bundle / bundles_per_sheet(pass);
        const size_t first = bundle % bundles_per_sheet(pass) * COLUMNS;
        const size_t count = stride - first < COLUMNS ? stride - first : COLUMNS;
        Complex *data = (Complex *)pass->array + sheet * stride * n + first;
        for (size_t i = 0; i < n; i++)
            for (size_t c = 0; c < count; c++) {
                const Complex value = data[i * stride + c];
                columns[c * pitch + i] = complex_of(creal(value), sign * cimag(value));
            }
        for (size_t c = 0; c < count; c++)
            line_transform(line, columns + c * pitch, scratch);
        for (size_t i = 0; i < n; i++)
            for (size_t c = 0; c < count; c++) {
                const Complex value = columns[c * pitch + i];
                data[i * stride + c] = complex_of(creal(value), sign * cimag(value));
            }
    }
    free(scratch);
    free(columns);
}

void host_fft_transform(const HostFft *fft, bool inverse, double *array) {
    const size_t rows = fft_row_count(fft->n), nodes = rows * (size_t)fft->n[0];
    for (int turn = 0; turn < 3; turn++) {
        Pass pass = {fft, array, inverse, inverse ? 2 - turn : turn};
        const size_t sheets = pass.axis == 1 ? (size_t)fft->n[2] : 1;
        if (pass.axis == 0)
            parallel_for((rows + 1) / 2, nodes, transform_rows, &pass);
        else if (fft->n[pass.axis] > 1)
            parallel_for(sheets * bundles_per_sheet(&pass), nodes, transform_columns, &pass);
    }
}
