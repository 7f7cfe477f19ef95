#include "analysis/waves.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void waves_create(const Grid *grid, FftOptions options, Device *device, Waves *waves) {
    memcpy(options.n, grid->n, sizeof options.n);
    *waves = (Waves){.grid = grid, .fft = fft_create(&options, device)};
}

void waves_free(Waves *waves) {
    fft_free(waves->fft);
    for (int i = 0; i < WAVES_MAX_ARRAYS; i++)
        free(waves->arrays[i]);
    *waves = (Waves){0};
}

size_t waves_array_bytes(const Grid *grid) {
    return fft_row_length(grid->n) * fft_row_count(grid->n) * sizeof(double);
}

Complex *waves_array(Waves *waves, int index) {
    if (!waves->arrays[index])
        waves->arrays[index] = memory_new(waves_array_bytes(waves->grid), 1);
    return (Complex *)waves->arrays[index];
}

/* Where `node` is in an array, and how many of `count` nodes from it on are in its row. */
static size_t locate(const Grid *grid, size_t node, size_t count, size_t *place) {
    const size_t nx = (size_t)grid->n[0], i = node % nx;
    *place = node / nx * fft_row_length(grid->n) + i;
    return nx - i < count ? nx - i : count;
}

static void put_values(Waves *waves, int index, size_t first, size_t count, const double *values) {
    double *array = (double *)waves_array(waves, index);
    for (size_t done = 0, run = 0, place = 0; done < count; done += run) {
        run = locate(waves->grid, first + done, count - done, &place);
        memcpy(array + place, values + done, run * sizeof *values);
    }
}

void waves_get(const Waves *waves, int index, size_t first, size_t count, double *values) {
    for (size_t done = 0, run = 0, place = 0; done < count; done += run) {
        run = locate(waves->grid, first + done, count - done, &place);
        memmove(values + done, waves->arrays[index] + place, run * sizeof *values);
    }
}

/* The transform takes the odd rows of a hexagonal grid to be in line with the even ones. Their
 * shares of a coefficient are the half sum and half difference of two that lie ny/2 apart, so the
 * odd rows' share can be given the phase of their true position (sign −1), or lose it (+1). */
static void shift_odd_rows(const Grid *grid, double sign, Complex *array) {
    const size_t columns = fft_row_length(grid->n) / 2, half = columns * (size_t)grid->n[1] / 2;
    Complex *phases = memory_new(columns, sizeof *phases);
    for (size_t i = 0; i < columns; i++)
        phases[i] = complex_turn(sign * M_PI * (double)i / grid->n[0]);
    for (Complex *low = array, *high = array + half; low < array + half;)
        for (size_t i = 0; i < columns; i++, low++, high++) {
            const Complex even = (*low + *high) / 2;
            const Complex odd = complex_product((*low - *high) / 2, phases[i]);
            *low = even + odd;
            *high = even - odd;
        }
    free(phases);
}

Status waves_forward(Waves *waves, int index) {
    Complex *array = waves_array(waves, index);
    TRY(fft_forward(waves->fft, (double *)array));
    if (waves->grid->hexagonal)
        shift_odd_rows(waves->grid, -1, array);
    return STATUS_OK;
}

Status waves_inverse(Waves *waves, int index) {
    Complex *array = waves_array(waves, index);
    if (waves->grid->hexagonal)
        shift_odd_rows(waves->grid, 1, array);
    return fft_inverse(waves->fft, (double *)array);
}

size_t waves_piece(const Grid *grid) {
    const size_t nx = (size_t)grid->n[0], nodes = grid_nodes(grid);
    if (nodes <= FIELD_PIECE)
        return nodes;
    return nx < FIELD_PIECE ? FIELD_PIECE / nx * nx : FIELD_PIECE;
}

Status waves_load(Waves *waves, const FieldSource *source, Field first, int count) {
    const size_t nodes = grid_nodes(waves->grid), piece = waves_piece(waves->grid);
    double *block = memory_new(piece * (size_t)count, sizeof *block);
    double *values[FIELD_COUNT] = {0};
    for (int c = 0; c < count; c++)
        values[first + c] = block + piece * (size_t)c;
    Status status = STATUS_OK;
    for (size_t node = 0; node < nodes && status == STATUS_OK; node += piece) {
        const size_t length = nodes - node < piece ? nodes - node : piece;
        status = source->read(source->context, node, length, values);
        for (int c = 0; c < count; c++)
            put_values(waves, c, node, length, values[first + c]);
    }
    free(block);
    for (int c = 0; c < count && status == STATUS_OK; c++)
        status = waves_forward(waves, c);
    return status;
}

/* Along an axis: the wavenumber at `index`, and the part of it that a derivative sees. */
static double wavenumber(const Grid *grid, int axis, int index, double *derivative) {
    const int n = grid->n[axis];
    const double k = 2 * M_PI / grid->size[axis] * (2 * index > n ? index - n : index);
    *derivative = 2 * index == n ? 0 : k;
    return k;
}

/* On a hexagonal lattice the shortest waves fill a hexagon, not the transform's rectangle. */
static void fold_into_hexagon(double dx, double kx, double ky, Wave *wave) {
    const double along = 2 * M_PI / dx, across = along / sqrt(3);
    const double aliases[][2] = {{kx, ky},
                                 {kx, ky - copysign(2 * across, ky)},
                                 {kx - along, ky - across},
                                 {kx - along, ky + across}};
    double least = INFINITY, ties = 0, sum[2] = {0, 0};
    for (size_t a = 0; a < COUNT_OF(aliases); a++) {
        const double square = aliases[a][0] * aliases[a][0] + aliases[a][1] * aliases[a][1];
        if (square > least * (1 + 1e-12))
            continue;
        if (square < least * (1 - 1e-12)) {
            least = square;
            ties = sum[0] = sum[1] = 0;
        }
        ties++;
        sum[0] += aliases[a][0];
        sum[1] += aliases[a][1];
    }
    wave->length = sqrt(least);
    /* Opposite aliases must cancel exactly, for the wave to be seen as having no direction. */
    for (int axis = 0; axis < 2; axis++)
        wave->k[axis] = fabs(sum[axis]) < 1e-12 * along ? 0 : sum[axis] / ties;
}

void waves_visit(const Grid *grid, void (*visit)(void *context, const Wave *run, int count),
                 void *context) {
    enum { RUN = 256 };
    Wave run[RUN];
    int count = 0;
    size_t at = 0;
    const double unit = 2 * M_PI / grid->size[0];
    for (size_t row = 0; row < fft_row_count(grid->n); row++) {
        double dy = 0, dz = 0;
        const double ky = wavenumber(grid, 1, (int)(row % (size_t)grid->n[1]), &dy);
        const double kz = wavenumber(grid, 2, (int)(row / (size_t)grid->n[1]), &dz);
        for (int i = 0; 2 * i <= grid->n[0]; i++) {
            const double kx = unit * i;
            const bool is_last = 2 * i == grid->n[0];
            run[count] = (Wave){.at = at++,
                                .weight = i == 0 || is_last ? 1 : 2,
                                .length = sqrt(kx * kx + ky * ky + kz * kz),
                                .k = {is_last ? 0 : kx, dy, dz}};
            if (grid->hexagonal)
                fold_into_hexagon(grid->dx, kx, ky, &run[count]);
            if (++count == RUN) {
                visit(context, run, count);
                count = 0;
            }
        }
    }
    visit(context, run, count);
}

void wave_centralize(double dx, double k[3]) {
    for (int axis = 0; axis < 3; axis++)
        k[axis] = k[axis] == 0 ? 0 : sin(k[axis] * dx) / dx;
}

double wave_shell_width(const int n[3], const double size[3]) {
    double longest = 0;
    for (int axis = 0; axis < 3; axis++)
        if (n[axis] > 1)
            longest = fmax(longest, size[axis]);
    return 2 * M_PI / (longest > 0 ? longest : size[0]);
}
