#include "analysis/potentials.h"

#include <string.h>

MagneticWaves magnetic_waves(Waves *waves, int count, bool central) {
    MagneticWaves field = {.count = count, .central_dx = central ? waves->grid->dx : 0};
    for (int c = 0; c < count; c++)
        field.components[c] = waves_array(waves, c);
    return field;
}

Complex magnetic_flux(const MagneticWaves *field, const Wave *wave) {
    if (wave->length == 0)
        return 0;
    const Complex curl =
        wave->k[1] * field->components[0][wave->at] - wave->k[0] * field->components[1][wave->at];
    return complex_of(-cimag(curl), creal(curl)) * (1 / (wave->length * wave->length));
}

Complex magnetic_longitudinal(const MagneticWaves *field, const Wave *wave, double k[3]) {
    memcpy(k, wave->k, sizeof wave->k);
    if (field->central_dx > 0)
        wave_centralize(field->central_dx, k);
    const double square = k[0] * k[0] + k[1] * k[1] + k[2] * k[2];
    Complex along = 0;
    for (int c = 0; c < field->count; c++)
        along += k[c] * field->components[c][wave->at];
    return square > 0 ? along * (1 / square) : 0;
}

static void keep_flux(void *context, const Wave *run, int count) {
    const MagneticWaves *field = context;
    for (const Wave *wave = run; wave < run + count; wave++)
        field->components[0][wave->at] = magnetic_flux(field, wave);
}

static void add_slope(const Grid *grid, double mean_x, double mean_y, double *flux) {
    const int nx = grid->n[0], ny = grid->n[1];
    const double *x = grid->position[0], *y = grid->position[1];
    const double middle_x = (x[0] + x[nx - 1]) / 2, middle_y = (y[0] + y[ny - 1]) / 2;
    for (int j = 0; j < ny; j++) {
        const double shift = grid->hexagonal ? (j % 2 - 0.5) * grid->dx / 2 : 0;
        for (int i = 0; i < nx; i++)
            *flux++ += mean_y * (x[i] + shift - middle_x) - mean_x * (y[j] - middle_y);
    }
}

Status potentials_flux(Waves *waves, const FieldSource *source, const double **flux) {
    TRY(waves_load(waves, source, FIELD_MAGNETIC, 2));
    MagneticWaves field = magnetic_waves(waves, 2, false);
    const double mean_x = creal(field.components[0][0]), mean_y = creal(field.components[1][0]);
    waves_visit(waves->grid, keep_flux, &field);
    TRY(waves_inverse(waves, 0));
    waves_get(waves, 0, 0, grid_nodes(waves->grid), waves->arrays[0]);
    add_slope(waves->grid, mean_x, mean_y, waves->arrays[0]);
    *flux = waves->arrays[0];
    return STATUS_OK;
}

static void keep_correction(void *context, const Wave *run, int count) {
    const MagneticWaves *field = context;
    for (const Wave *wave = run; wave < run + count; wave++) {
        double k[3];
        const Complex along = magnetic_longitudinal(field, wave, k);
        for (int c = 0; c < field->count; c++)
            field->components[c][wave->at] = -k[c] * along;
    }
}

Status potentials_correction(Waves *waves, const FieldSource *source, bool central) {
    const int count = waves->grid->dimensions;
    TRY(waves_load(waves, source, FIELD_MAGNETIC, count));
    MagneticWaves field = magnetic_waves(waves, count, central);
    waves_visit(waves->grid, keep_correction, &field);
    for (int c = 0; c < count; c++)
        TRY(waves_inverse(waves, c));
    return STATUS_OK;
}
