#include "analysis/spectra.h"

#include "analysis/potentials.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    Spectra *spectra;
    double *shells;
    MagneticWaves field; /* or the velocity's coefficients, for the shells alone */
    double flux, longitudinal, total;
} Sums;

static double square_of(const MagneticWaves *field, const Wave *wave) {
    double square = 0;
    for (int c = 0; c < field->count; c++)
        square += complex_square(field->components[c][wave->at]);
    return wave->weight * square;
}

static void add_to_shells(void *context, const Wave *run, int count) {
    const Sums *sums = context;
    Spectra *spectra = sums->spectra;
    const double per_width = 1 / spectra->shell_width;
    for (const Wave *wave = run; wave < run + count; wave++) {
        const int shell = wave_shell(wave->length * per_width);
        sums->shells[shell] += square_of(&sums->field, wave) / 2;
        if (shell >= spectra->shells)
            spectra->shells = shell + 1;
    }
}

static void add_magnetic(void *context, const Wave *run, int count) {
    Sums *sums = context;
    add_to_shells(context, run, count);
    for (const Wave *wave = run; wave < run + count; wave++) {
        double k[3];
        const Complex along = magnetic_longitudinal(&sums->field, wave, k);
        const double k_square = k[0] * k[0] + k[1] * k[1] + k[2] * k[2];
        sums->longitudinal += wave->weight * k_square * complex_square(along);
        sums->flux += wave->weight * complex_square(magnetic_flux(&sums->field, wave));
        sums->total += wave->at ? square_of(&sums->field, wave) : 0;
    }
}

/* Room for a wave at the Nyquist limit along every axis. */
static size_t shell_capacity(const Grid *grid, double width) {
    double square = 0;
    for (int axis = 0; axis < 3; axis++)
        if (grid->n[axis] > 1)
            square += pow(M_PI * grid->n[axis] / grid->size[axis], 2);
    return (size_t)(sqrt(square) / width) + 2;
}

static double *new_shells(const Grid *grid, const Spectra *spectra) {
    return memory_new(shell_capacity(grid, spectra->shell_width), sizeof(double));
}

Status spectra_measure_flow(Waves *waves, const FieldSource *source, Spectra *spectra) {
    const Grid *grid = waves->grid;
    spectra_free(spectra);
    spectra->shell_width = wave_shell_width(grid->n, grid->size);
    spectra->kinetic = new_shells(grid, spectra);
    spectra->mean_square_flux = spectra->longitudinal_ratio = NAN;
    Sums sums = {.spectra = spectra,
                 .shells = spectra->kinetic,
                 .field = magnetic_waves(waves, grid->dimensions, false)};
    TRY(waves_load(waves, source, FIELD_VELOCITY, grid->dimensions));
    waves_visit(grid, add_to_shells, &sums);
    return STATUS_OK;
}

Status spectra_add_field(Waves *waves, const FieldSource *source, bool central, Spectra *spectra) {
    const Grid *grid = waves->grid;
    spectra->magnetic = new_shells(grid, spectra);
    Sums sums = {.spectra = spectra,
                 .shells = spectra->magnetic,
                 .field = magnetic_waves(waves, grid->dimensions, central)};
    TRY(waves_load(waves, source, FIELD_MAGNETIC, grid->dimensions));
    waves_visit(grid, add_magnetic, &sums);

    /* A purely longitudinal field gets a ratio that is huge, but finite. */
    const double transverse = fmax(sums.total - sums.longitudinal, 1e-16 * sums.total);
    spectra->longitudinal_ratio = transverse > 0 ? sqrt(sums.longitudinal / transverse) : 0;
    spectra->mean_square_flux = grid->n[2] == 1 ? sums.flux : NAN;
    return STATUS_OK;
}

void spectra_free(Spectra *spectra) {
    free(spectra->kinetic);
    free(spectra->magnetic);
    *spectra = (Spectra){0};
}
