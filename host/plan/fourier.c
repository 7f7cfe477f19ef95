#include "plan/fourier.h"

#include "analysis/potentials.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct Fourier {
    Waves waves;
    Spectra spectra;
    bool has_field, central;
};

const char *fourier_obstacle(const Grid *grid, const Scheme *scheme) {
    if (grid_has_walls(grid))
        return "the grid has walls";
    if (scheme->choice.solids)
        return "a solid rules them out";
    return grid_is_stretched(grid) ? "the grid is stretched" : NULL;
}

bool fourier_has_flux(const Grid *grid, const Scheme *scheme) {
    return scheme->has_field && !fourier_obstacle(grid, scheme) && grid->n[2] == 1;
}

static Status transform_options(const FourierOptions *options, FftOptions *fft) {
    *fft = (FftOptions){.is_double = options->scheme->choice.precision == PRECISION_DOUBLE};
    memcpy(fft->n, options->grid->n, sizeof fft->n);
    const int components = (1 + options->scheme->has_field) * options->grid->dimensions;
    /* Cleaning feeds its rounding into the state, so its back end must not depend on how long the
     * run is or how much it writes. */
    fft->transforms =
        options->cleanings > 0 ? INFINITY : components * options->spectra + 3 * options->fluxes;
    return fft_back_end_from_settings(&fft->back_end);
}

Status fourier_plan(const FourierOptions *options, const DeviceInfo *device,
                    FourierFootprint *footprint) {
    const Grid *grid = options->grid;
    FftOptions fft;
    *footprint = (FourierFootprint){.back_end = "none"};
    TRY(transform_options(options, &fft));
    if (fourier_obstacle(grid, options->scheme) || fft.transforms == 0)
        return STATUS_OK;
    const bool on_device = fft_choose(&fft, device) == FFT_DEVICE;
    /* One array per component, and one more to check a device's plan. */
    footprint->host_bytes = (size_t)(grid->dimensions + on_device) * waves_array_bytes(grid) +
                            3 * sizeof(double) * waves_piece(grid);
    footprint->device_bytes = fft_device_bytes(&fft, device);
    footprint->back_end = on_device       ? "clFFT on the device"
                          : fft.is_double ? "double precision on the host"
                                          : "KISS FFT on the host";
    return STATUS_OK;
}

Status fourier_create(const FourierOptions *options, Device *device, Fourier **fourier) {
    *fourier = NULL;
    const char *obstacle = fourier_obstacle(options->grid, options->scheme);
    if (obstacle)
        return FAIL(STATUS_USAGE,
                    "spectra and divergence cleaning need a periodic, uniform grid, but %s. Turn "
                    "off output.spectra_every and clean_divergence_every.",
                    obstacle);
    FftOptions fft;
    TRY(transform_options(options, &fft));
    *fourier = memory_new(1, sizeof **fourier);
    (*fourier)->has_field = options->scheme->has_field;
    (*fourier)->central = options->scheme->central_divergence;
    waves_create(options->grid, fft, device, &(*fourier)->waves);
    return STATUS_OK;
}

void fourier_free(Fourier *fourier) {
    if (!fourier)
        return;
    waves_free(&fourier->waves);
    spectra_free(&fourier->spectra);
    free(fourier);
}

Status fourier_spectra(Fourier *fourier, Solver *solver, const Spectra **spectra) {
    const FieldSource source = solver_fields(solver);
    *spectra = &fourier->spectra;
    TRY(spectra_measure_flow(&fourier->waves, &source, &fourier->spectra));
    return fourier->has_field
               ? spectra_add_field(&fourier->waves, &source, fourier->central, &fourier->spectra)
               : STATUS_OK;
}

Status fourier_flux(Fourier *fourier, Solver *solver, const double **flux) {
    const FieldSource source = solver_fields(solver);
    return potentials_flux(&fourier->waves, &source, flux);
}

Status fourier_clean(Fourier *fourier, Solver *solver) {
    const Grid *grid = fourier->waves.grid;
    const FieldSource source = solver_fields(solver);
    TRY(potentials_correction(&fourier->waves, &source, fourier->central));
    const size_t nodes = grid_nodes(grid), piece = waves_piece(grid);
    double *block = memory_new(3 * piece, sizeof *block);
    const double *change[3] = {block, block + piece,
                               grid->dimensions == 3 ? block + 2 * piece : NULL};
    Status status = STATUS_OK;
    for (size_t first = 0; first < nodes && status == STATUS_OK; first += piece) {
        const size_t count = nodes - first < piece ? nodes - first : piece;
        for (int c = 0; c < grid->dimensions; c++)
            waves_get(&fourier->waves, c, first, count, block + (size_t)c * piece);
        status = solver_add_magnetic(solver, first, count, change);
    }
    free(block);
    return status;
}
