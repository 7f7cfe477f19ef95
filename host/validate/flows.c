/* Flows with no field. */
#include "validate/checks.h"

#include <complex.h>
#include <math.h>

/* A component of u on the centre line that crosses it, which lies between two lines of nodes. */
static double on_centre_line(const Trial *trial, int component, int index) {
    const int n = trial->c->grid.n[0], across = component == 0 ? 1 : n;
    const double *u = trial->values[FIELD_VELOCITY + component];
    const int below = (n / 2 - 1) * across + index * (n / across);
    return (9 * (u[below] + u[below + across]) - u[below - across] - u[below + 2 * across]) / 16;
}

/* The top of the parabola through the greatest value of sign·u and its neighbours. */
static double extreme(const Trial *trial, int component, double sign) {
    int best = 1;
    for (int i = 2; i < trial->c->grid.n[0] - 1; i++)
        if (sign * on_centre_line(trial, component, i) >
            sign * on_centre_line(trial, component, best))
            best = i;
    const double before = on_centre_line(trial, component, best - 1),
                 top = on_centre_line(trial, component, best),
                 after = on_centre_line(trial, component, best + 1);
    return top - pow(after - before, 2) / (8 * (before - 2 * top + after));
}

/* Botella and Peyret, Computers & Fluids 27, 421 (1998). */
static Status cavity(Trial *trial) {
    TRY(trial_start(trial, ";"));
    TRY(trial_finish(trial));
    TRY(trial_read(trial));
    trial_near(trial, extreme(trial, 0, -1), -0.388570, 0.005, "least u");
    trial_near(trial, extreme(trial, 1, 1), 0.376945, 0.005, "greatest v");
    trial_near(trial, extreme(trial, 1, -1), -0.527077, 0.005, "least v");
    return STATUS_OK;
}

/* The plan warns that `regularized` is unstable under this lid. */
const CheckRow cavity_rows[] = {
    {NULL, cavity, "cavity", NULL, DEFAULT_FLOW_2D "|2D flow d2q9 b*|2D flow d2q9 mrt", NULL, {0}},
    {0},
};

/* Against a spectral solution on 512³, that of the High-Order CFD Workshops. 128³ does not resolve
 * the smallest eddies, so the peak depends on the collision. Sound only borrows its energy. */
static Status taylor_green(Trial *trial) {
    enum { SAMPLES = 100 };
    double time[SAMPLES + 1], energy[SAMPLES + 1], loss[SAMPLES] = {0};
    TRY(trial_start(trial, ";"));
    for (int i = 0; i <= SAMPLES; i++) {
        TRY(trial_run_to(trial, trial_end(trial) * i / SAMPLES));
        time[i] = trial_time(trial);
        energy[i] = trial->now.kinetic_energy + trial->now.sound_energy;
    }
    int peak = 0;
    for (int i = 1; i < SAMPLES; i++) {
        loss[i] = (energy[i - 1] - energy[i + 1]) / (time[i + 1] - time[i - 1]);
        peak = loss[i] > loss[peak] ? i : peak;
    }
    trial_near(trial, loss[peak], 0.0128575, 0.1, "peak of -dE/dt");
    trial_near(trial, time[peak], 8.97, 0.1, "time of the peak");
    return STATUS_OK;
}

const CheckRow taylor_green_rows[] = {
    {NULL, taylor_green, "taylor-green", NULL, "3D flow d3q19 *", NULL, {0}},
    {0},
};

/* The error of u over the last period, against the sum of the answers to the force F cos ωt and to
 * walls at ±1 that move at U sin ωt. */
static Status womersley(Trial *trial) {
    enum { PHASES = 8 };
    TRY(trial_start(trial, ";"));
    const Case *c = trial->c;
    const double omega = case_parameter(c, "omega");
    const double complex k = csqrt(I * omega / c->fluid.viscosity);
    const double complex core = -I * case_parameter(c, "F") / omega;
    const double complex wall = -I * case_parameter(c, "U");
    double sum = 0, norm = 0;
    for (int phase = 1 - PHASES; phase <= 0; phase++) {
        TRY(trial_run_to(trial, trial_end(trial) + 2 * M_PI / omega * phase / PHASES));
        TRY(trial_read(trial));
        for (int j = 0; j < c->grid.n[1]; j++) {
            const double y = c->grid.position[1][j];
            if (fabs(y) >= 1)
                continue;
            const double exact = creal((core + (wall - core) * ccosh(k * y) / ccosh(k)) *
                                       cexp(I * omega * trial_time(trial)));
            sum += pow(trial->values[FIELD_VELOCITY][j] - exact, 2);
            norm += exact * exact;
        }
    }
    trial_small(trial, 100 * sqrt(sum / norm), 0.5, "L2 error of u, %%");
    return STATUS_OK;
}

#define SHAKEN "parameters.F=0; parameters.U=0.1"
/* Their surfaces lie 0.3 of a cell from the nodes. */
#define SLABS                                                                                      \
    "; domain={'size': [null, 2.25], 'origin': [0, -1.115625], 'grid': [1, 72]}; boundaries=null;" \
    "solids={'slabs': {'inside': 'abs(y) > 1', 'velocity': ['U*sin(omega*t)', 0]}}"

const CheckRow womersley_rows[] = {
    {"force", womersley, "womersley", NULL, SPANNING_FLOW_2D, DEFAULT_FLOW_2D, {0}},
    {"walls", womersley, "womersley", SHAKEN, SPANNING_FLOW_2D, DEFAULT_FLOW_2D, {0}},
    {"solids", womersley, "womersley", SHAKEN SLABS, DEFAULT_FLOW_2D, NULL, {0}},
    {0},
};
