/* The Orszag-Tang vortex. The references are dealiased spectral solutions of incompressible MHD, on
 * 512² and 96³, whose energies hold to every digit given. */
#include "validate/checks.h"

#include <math.h>

typedef struct {
    double time, kinetic, magnetic, vorticity, current;
} Reference;

static const Reference spectral[2][2] = {
    {{0.5, 1.680622, 2.136672, 6.761, 18.263}, {1, 0.935927, 2.447317, 14.216, 46.70}},
    {{0.6, 1.576778, 1.903890, 6.07, 12.43}, {1.2, 0.983863, 1.751074, 8.32, 24.99}},
};

static void compare_energies(Trial *trial, const Reference *reference, double share) {
    trial_near(trial, trial->now.kinetic_energy, reference->kinetic, share,
               "kinetic energy, t = %g", reference->time);
    trial_near(trial, trial->now.magnetic_energy, reference->magnetic, share,
               "magnetic energy, t = %g", reference->time);
}

/* numbers: the tolerance of the energies, and of the maxima or 0. */
static Status against_spectral(Trial *trial) {
    /* What the hybrid scheme's authors found, on the same grid. */
    static const double published_divergence[] = {0.00463, 0.00922};
    const double *share = trial->row->numbers;
    TRY(trial_start(trial, ";"));
    const int dimensions = trial->c->grid.dimensions;
    for (int i = 0; i < 2 && spectral[dimensions - 2][i].time <= trial_end(trial) * 1.001; i++) {
        const Reference *reference = &spectral[dimensions - 2][i];
        TRY(trial_run_to(trial, reference->time));
        compare_energies(trial, reference, share[0]);
        if (share[1] == 0)
            continue;
        trial_near(trial, trial->now.max_vorticity, reference->vorticity, share[1],
                   "max vorticity, t = %g", reference->time);
        trial_near(trial, trial->now.max_current, reference->current, share[1],
                   "max current, t = %g", reference->time);
        if (dimensions == 2 && trial->simulation->plan->scheme.central_divergence)
            trial_small(trial, trial->now.max_div_b, published_divergence[i], "max |div B|, t = %g",
                        reference->time);
    }
    return STATUS_OK;
}

/* The bidirectional schemes need more viscosity than the spectral solution has. */
static Status against_vector(Trial *trial) {
    const SchemeChoice choice = trial->choice;
    trial->choice = (SchemeChoice){.model = "vector", .lattice = "d2q9", .collision = "entropic"};
    TRY(trial_start(trial, "domain.grid=512"));
    TRY(trial_finish(trial));
    const Reference reference = {.time = trial_time(trial),
                                 .kinetic = trial->now.kinetic_energy,
                                 .magnetic = trial->now.magnetic_energy};
    trial->choice = choice;
    TRY(trial_start(trial, "domain.grid=256"));
    TRY(trial_finish(trial));
    compare_energies(trial, &reference, 0.01);
    return STATUS_OK;
}

const CheckRow orszag_tang_rows[] = {
    {"512^2", against_spectral, "orszag-tang", NULL, VECTOR_2D, DEFAULT_2D, {0.002, 0.01}},
    {"512^2", against_spectral, "orszag-tang", NULL, OCTAGONAL "|" HYBRID_2D, NULL, {0.005, 0.02}},
    {"512^2, double",
     against_spectral,
     "orszag-tang",
     "model.precision=double",
     DEFAULT_2D,
     NULL,
     {0.002, 0.01}},
    {"512^2, half",
     against_spectral,
     "orszag-tang",
     "model.precision=half",
     DEFAULT_2D "|" D2Q5("bgk"),
     NULL,
     {0.005, 0.02}},
    {"256^2 against the vector model on 512^2",
     against_vector,
     "orszag-tang",
     "fluid={'viscosity': 0.25, 'resistivity': 0.125}; time.end=0.5",
     BIDIRECTIONAL,
     NULL,
     {0}},
    {0},
};

const CheckRow orszag_tang_3d_rows[] = {
    {"64^3", against_spectral, "orszag-tang-3d", "time.end=0.6", MHD_3D, DEFAULT_3D, {0.01, 0}},
    {"128^3",
     against_spectral,
     "orszag-tang-3d",
     "domain.grid=128",
     DEFAULT_3D,
     NULL,
     {0.01, 0.02}},
    {0},
};

/* The Mach number falls with the cell, since the error from compressibility is of second order in
 * it. The error is that of the two energies at t = 0.5. */
static Status convergence(Trial *trial) {
    const Reference *reference = &spectral[0][0];
    double errors[2];
    for (int i = 0; i < 2; i++) {
        const int n = 128 << i;
        TRY(trial_start(trial, "domain.grid=%d; time={'end': 0.5, 'mach': %g}", n, 12.8 / n));
        TRY(trial_finish(trial));
        errors[i] = hypot(trial->now.kinetic_energy - reference->kinetic,
                          trial->now.magnetic_energy - reference->magnetic);
    }
    trial_order(trial, errors[0], errors[1], "the energies");
    return STATUS_OK;
}

const CheckRow convergence_rows[] = {
    {"128^2 to 256^2",
     convergence,
     "orszag-tang",
     NULL,
     D2Q5("*") "|" OCTAGONAL "|" HYBRID_2D,
     NULL,
     {0}},
    {0},
};
