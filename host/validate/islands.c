/* Merging magnetic islands: their peak current, and how thin their sheets may get. */
#include "validate/checks.h"

#include <math.h>

/* A spectral solution peaks at 142.0, at t = 1.73. */
static Status peak_current(Trial *trial) {
    double peak = 0, when = 0;
    TRY(trial_start(trial, ";"));
    for (int sample = 0; sample <= 100; sample++) {
        TRY(trial_run_to(trial, 1.5 + 0.005 * sample));
        if (trial->now.max_current > peak) {
            peak = trial->now.max_current;
            when = trial_time(trial);
        }
    }
    trial_near(trial, peak, 142.0, 0.03, "peak current");
    trial_near(trial, when, 1.73, 0.03, "time of the peak");
    return STATUS_OK;
}

const CheckRow coalescence_rows[] = {
    {"256^2", peak_current, "coalescence", NULL, DEFAULT_2D "|" D2Q5("bgk"), NULL, {0}},
    {0},
};

/* Runs to the end, or until the state diverges. `highest` is the energy's peak over its start. */
static Status endure(Trial *trial, double *reached, double *highest) {
    enum { SAMPLES = 100 };
    const double energy = trial_energy(trial);
    *reached = *highest = 0;
    for (int sample = 1; sample <= SAMPLES; sample++) {
        const Status status = trial_run_to(trial, trial_end(trial) * sample / SAMPLES);
        if (status != STATUS_OK)
            return status == STATUS_DIVERGED ? STATUS_OK : status;
        *reached = trial_end(trial) * sample / SAMPLES;
        *highest = fmax(*highest, trial_energy(trial) / energy);
    }
    return STATUS_OK;
}

/* numbers: a Reynolds number that must run to t = 3, and one that must not, or 0. */
static Status stability(Trial *trial) {
    for (int fails = 0; fails < 2 && trial->row->numbers[fails] > 0; fails++) {
        const double reynolds = trial->row->numbers[fails];
        double reached = 0, highest = 0;
        TRY(trial_start(trial, "domain.grid=128; initial.density=1; parameters.Re=%g", reynolds));
        TRY(endure(trial, &reached, &highest));
        trial_within(trial, reached, 3, fails ? -INFINITY : 3, fails ? 2.99 : INFINITY,
                     "time reached at Re = %g (%s)", reynolds, fails ? "fails" : "runs");
    }
    return STATUS_OK;
}

#define GHOST_TIME "model.magnetic_ghost_time="

const CheckRow stability_rows[] = {
    {NULL, stability, "coalescence", NULL, D2Q5("bgk"), NULL, {150, 175}},
    {NULL, stability, "coalescence", NULL, D2Q5("regularized"), NULL, {600, 1000}},
    {"ghost time 0.5",
     stability,
     "coalescence",
     GHOST_TIME "0.5",
     D2Q5("regularized"),
     NULL,
     {175, 250}},
    {"ghost time 0.05",
     stability,
     "coalescence",
     GHOST_TIME "0.05",
     D2Q5("regularized"),
     NULL,
     {600, 1000}},
    {NULL, stability, "coalescence", NULL, DEFAULT_2D, NULL, {575, 600}},
    {NULL, stability, "coalescence", NULL, "2D vector d2q9+d2q9 entropic", NULL, {250, 400}},
    {NULL, stability, "coalescence", NULL, D2Q5("blended"), NULL, {1e8, 0}},
    {0},
};

static Status inviscid(Trial *trial) {
    double reached = 0, highest = 0;
    TRY(trial_start(trial, "fluid={'viscosity': 1e-8, 'resistivity': 1e-8}"));
    TRY(endure(trial, &reached, &highest));
    trial_within(trial, reached, trial_end(trial), trial_end(trial), INFINITY, "time reached");
    trial_within(trial, highest, 1, -INFINITY, 1.01, "peak energy over initial energy");
    return STATUS_OK;
}

const CheckRow blended_rows[] = {
    {"coalescence on 128^2",
     inviscid,
     "coalescence",
     "domain.grid=128; time.end=5",
     "2D vector * blended",
     NULL,
     {0}},
    {"Orszag-Tang on 64^3",
     inviscid,
     "orszag-tang-3d",
     "time.end=4",
     "3D vector * blended",
     NULL,
     {0}},
    {0},
};
