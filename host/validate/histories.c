/* The papers' runs that have no exact answer, against another run or a balance of their own. */
#include "validate/checks.h"

#include <math.h>
#include <string.h>

enum { MOMENTS = 20 };

typedef struct {
    double energy[MOMENTS + 1], flux[MOMENTS + 1];
    double ratio; /* longitudinal to transverse, at the end */
} History;

static Status follow(Trial *trial, History *history) {
    for (int i = 0; i <= MOMENTS; i++) {
        Spectra spectra;
        TRY(trial_run_to(trial, trial_end(trial) * i / MOMENTS));
        TRY(trial_spectra(trial, &spectra));
        history->energy[i] = trial_energy(trial);
        history->flux[i] = spectra.mean_square_flux;
        history->ratio = spectra.longitudinal_ratio;
    }
    return STATUS_OK;
}

static void compare_history(Trial *trial, const double *values, const double *reference,
                            const char *what) {
    double growth = 0;
    int worst = 0;
    for (int i = 1; i <= MOMENTS; i++) {
        growth = fmax(growth, values[i] / values[i - 1]);
        if (fabs(values[i] / reference[i] - 1) > fabs(values[worst] / reference[worst] - 1))
            worst = i;
    }
    trial_within(trial, growth, 1, -INFINITY, 1, "largest ratio of successive %s", what);
    trial_near(trial, values[worst], reference[worst], 0.03, "%s, at its furthest", what);
}

static Status sheet_pinch(Trial *trial) {
    History own, vector;
    TRY(trial_start(trial, ";"));
    TRY(follow(trial, &own));
    TRY(trial_start(trial,
                    "model={'name': 'vector', 'collision': 'regularized'}; domain.grid=256"));
    TRY(follow(trial, &vector));
    compare_history(trial, own.energy, vector.energy, "energy");
    compare_history(trial, own.flux, vector.flux, "<a^2>");
    trial_within(trial, own.ratio, 1e-3, -INFINITY, 3e-3, "longitudinal ratio");
    return STATUS_OK;
}

const CheckRow sheet_pinch_rows[] = {
    {NULL, sheet_pinch, "sheet-pinch", NULL, HEXAGONAL, NULL, {0}},
    {0},
};

static Status energy_balance(Trial *trial) {
    enum { SAMPLES = 100 };
    TRY(trial_start(trial, ";"));
    const double energy = trial_energy(trial);
    double dissipated = 0;
    for (int i = 1; i <= SAMPLES; i++) {
        const double time = trial_time(trial), rate = trial->now.dissipation;
        TRY(trial_run_to(trial, trial_end(trial) * i / SAMPLES));
        dissipated += (trial_time(trial) - time) * (rate + trial->now.dissipation) / 2;
    }
    trial_near(trial, energy - trial_energy(trial), dissipated, 0.01,
               "energy lost, against that dissipated");
    return STATUS_OK;
}

const CheckRow biskamp_welter_rows[] = {
    {NULL, energy_balance, "biskamp-welter", NULL, DEFAULT_2D, NULL, {0}},
    {0},
};

/* Between the nodes of a uniform periodic row that starts at 0, with `x` in cells. */
static double interpolate(const double *values, int n, double x) {
    const int i = (int)floor(x);
    return values[i % n] + (x - i) * (values[(i + 1) % n] - values[i % n]);
}

static double wave_error(const Trial *trial, const double *fine, int n, Field field, double rest) {
    const Grid *grid = &trial->c->grid;
    double error = 0, norm = 0;
    for (int i = 0; i < grid->n[0]; i++) {
        const double reference = interpolate(fine, n, grid->position[0][i] / grid->size[0] * n);
        error += grid->width[0][i] * pow(trial->values[field][i] - reference, 2);
        norm += grid->width[0][i] * pow(reference - rest, 2);
    }
    return 100 * sqrt(error / norm);
}

static Status shock(Trial *trial) {
    enum { FINE = 2048 };
    double u[FINE], b[FINE];
    TRY(trial_start(trial, "domain.stretch=null; domain.grid=[%d, 1]", FINE));
    TRY(trial_finish(trial));
    TRY(trial_read(trial));
    memcpy(u, trial->values[FIELD_VELOCITY], sizeof u);
    memcpy(b, trial->values[FIELD_MAGNETIC + 1], sizeof b);
    TRY(trial_start(trial, ";"));
    TRY(trial_finish(trial));
    TRY(trial_read(trial));
    trial_small(trial, wave_error(trial, u, FINE, FIELD_VELOCITY, 0), 2, "L2 difference of u, %%");
    trial_small(trial,
                wave_error(trial, b, FINE, FIELD_MAGNETIC + 1, case_parameter(trial->c, "b0")), 2,
                "L2 difference of B - B0, %%");
    return STATUS_OK;
}

const CheckRow shock_rows[] = {
    {"256 nodes against 2048", shock, "shock-1d", NULL, DEFAULT_2D, NULL, {0}},
    {0},
};

/* None of these is driven, so each must lose energy. The gallery judges their pictures. */
static Status decays(Trial *trial) {
    TRY(trial_start(trial, ";"));
    const double energy = trial_energy(trial);
    TRY(trial_finish(trial));
    trial_within(trial, trial_energy(trial) / energy, 1, -INFINITY, 1,
                 "energy at t = %g over initial", trial_end(trial));
    return STATUS_OK;
}

const CheckRow papers_rows[] = {
    {"orszag-tang-shifted", decays, "orszag-tang-shifted", NULL, OCTAGONAL, NULL, {0}},
    {"orszag-tang-modified", decays, "orszag-tang-modified", NULL, OCTAGONAL, NULL, {0}},
    {"coalescence-scaling", decays, "coalescence-scaling", NULL, HYBRID_2D, NULL, {0}},
    {"kelvin-helmholtz-jet on 256^2",
     decays,
     "kelvin-helmholtz-jet",
     "domain.grid=256",
     DEFAULT_2D,
     NULL,
     {0}},
    {"tearing", decays, "tearing", NULL, D2Q5("blended"), NULL, {0}},
    {"tearing-shear", decays, "tearing-shear", NULL, D2Q5("blended"), NULL, {0}},
    {0},
};
