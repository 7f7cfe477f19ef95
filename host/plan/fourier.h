/* The Fourier features of a run: spectra, the flux function and divergence cleaning.
 * Functions that take a solver are called inside a solver_visit task. */
#ifndef ALFVEN_PLAN_FOURIER_H
#define ALFVEN_PLAN_FOURIER_H

#include "analysis/spectra.h"
#include "solver/solver.h"

typedef struct Fourier Fourier;

/* Why the grid has no Fourier features ("the grid has walls"), or NULL if it has them. */
const char *fourier_obstacle(const Grid *grid, const Scheme *scheme);
/* A field, no obstacle, and one node along z. */
bool fourier_has_flux(const Grid *grid, const Scheme *scheme);

typedef struct {
    const Grid *grid;     /* must outlive the Fourier */
    const Scheme *scheme; /* selected */
    /* Calls to come, counted from step 0 even in a resumed run. They decide whether a plan on the
     * device repays its compilation. */
    double spectra, fluxes, cleanings;
} FourierOptions;

typedef struct {
    size_t host_bytes, device_bytes; /* on rank 0, which holds up to three whole components */
    const char *back_end;            /* for the plan: "KISS FFT on the host" */
} FourierFootprint;

/* What the features will take: nothing if there is an obstacle or no call is to come. `device` may
 * be NULL. Fails if ALFVEN_FFT is not "host", "device" or unset. */
Status fourier_plan(const FourierOptions *options, const DeviceInfo *device,
                    FourierFootprint *footprint);

/* Allocates and compiles nothing until first used. Fails with the obstacle, if there is one. */
Status fourier_create(const FourierOptions *options, Device *device, Fourier **fourier);
void fourier_free(Fourier *fourier);

/* What these two return belongs to the Fourier, and holds until the next call on it. */
Status fourier_spectra(Fourier *fourier, Solver *solver, const Spectra **spectra);
/* flux[node], such that B = (−∂y flux, ∂x flux), the mean field included. */
Status fourier_flux(Fourier *fourier, Solver *solver, const double **flux);

/* Removes the longitudinal part of B. */
Status fourier_clean(Fourier *fourier, Solver *solver);

#endif
