/* What must stay constant, and the magnetic diffusion equation. */
#include "validate/checks.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* Vortices with no symmetry, on a mean flow and a mean field, in lattice units. The box is 64 cells
 * high, or 74 hexagonal rows, which is 0.1 % more. */
#define STIRRED                                                                                    \
    "{'parameters': {'k': 'pi/32', 'a': 0.02}, 'time': {'steps': 1000, 'step': 1},"                \
    " 'fluid': {'viscosity': 0.12, 'resistivity': 0.08},"

static const char stirred_2d[] =
    STIRRED " 'domain': {'size': [64, 64], 'grid': 64},"
            " 'initial': {'velocity': ['a*(0.5 - sin(k*y + 1))', 'a*(sin(k*x) - 0.3)'],"
            "             'magnetic': ['a*(0.4 - sin(k*y))', 'a*(0.6 + sin(2*k*x + 2))']}}";
static const char stirred_3d[] =
    STIRRED " 'domain': {'size': [64, 16, 16], 'grid': 64},"
            " 'initial': {'velocity': ['a*(0.5 - sin(4*k*y + 1))', 'a*(sin(k*x) - 0.3)', 'a/5'],"
            "  'magnetic': ['a*(0.4 - sin(4*k*z))', '0.6*a', 'a*(0.2 + sin(2*k*x + 2))']}}";

static double distance(const double a[3], const double b[3]) {
    return hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]);
}

/* numbers[0] bounds the drift of momentum, where the scheme does not conserve it. */
static Status conservation(Trial *trial) {
    TRY(trial_start(trial, ";"));
    const Diagnostics first = trial->now, *last = &trial->now;
    TRY(trial_finish(trial));
    const double size = case_parameter(trial->c, "a");
    const double round_off = trial->c->model.precision == PRECISION_DOUBLE ? 1e-12 : 1e-5;
    trial_small(trial, fabs(last->mean_density - first.mean_density), round_off / 10,
                "drift of mass");
    trial_small(trial, distance(last->mean_momentum, first.mean_momentum) / size,
                fmax(round_off, trial->row->numbers[0]), "drift of momentum");
    if (trial->c->model.has_field)
        trial_small(trial, distance(last->mean_magnetic, first.mean_magnetic) / size, round_off,
                    "drift of the mean field");
    return STATUS_OK;
}

#define DOUBLE "model.precision=double"

const CheckRow conservation_rows[] = {
    {NULL, conservation, stirred_2d, NULL, "2D vector *|" BIDIRECTIONAL, D2Q5("*"), {0}},
    {"double",
     conservation,
     stirred_2d,
     DOUBLE,
     DEFAULT_2D "|" D2Q5("blended") "|" OCTAGONAL "|" BIDIRECTIONAL,
     DEFAULT_2D,
     {0}},
    {NULL, conservation, stirred_3d, NULL, VECTOR_3D, DEFAULT_3D, {0}},
    {"double", conservation, stirred_3d, DOUBLE, DEFAULT_3D, NULL, {0}},
    {NULL, conservation, stirred_2d, NULL, FLOW_2D "|" FLOW_OCTAGONAL, DEFAULT_FLOW_2D, {0}},
    {NULL, conservation, stirred_3d, NULL, FLOW_3D, DEFAULT_FLOW_3D, {0}},
    {"double", conservation, stirred_2d, DOUBLE, DEFAULT_FLOW_2D, NULL, {0}},
    {NULL, conservation, stirred_2d, NULL, HYBRID_2D, EVERY, {1e-3}},
    {NULL, conservation, stirred_3d, NULL, HYBRID_3D, NULL, {1e-3}},
    {0},
};

/* In units of the field's size over a cell. */
static Status central_divergence(Trial *trial) {
    TRY(trial_start(trial, ";"));
    TRY(trial_finish(trial));
    trial_small(trial, trial->now.max_div_b / case_parameter(trial->c, "a"),
                trial->c->model.precision == PRECISION_DOUBLE ? 1e-13 : 2e-5, "max |div B| dx / B");
    return STATUS_OK;
}

/* Half of the field along x is a gradient, and goes at the first cleaning. */
static Status cleaning(Trial *trial) {
    Spectra spectra;
    TRY(trial_start(trial, "initial={'magnetic': ['a*(sin(k*x) + sin(k*y))', 0]};"
                           "fluid={'viscosity': 0.02, 'resistivity': 0.02};"
                           "time.steps=2; clean_divergence_every=2"));
    TRY(trial_spectra(trial, &spectra));
    trial_near(trial, spectra.longitudinal_ratio, 1, 1e-4, "longitudinal ratio before");
    const double energy = trial->now.magnetic_energy;
    TRY(trial_finish(trial));
    TRY(trial_spectra(trial, &spectra));
    trial_small(trial, spectra.longitudinal_ratio,
                trial->c->model.precision == PRECISION_DOUBLE ? 1e-13 : 2e-6,
                "longitudinal ratio after");
    trial_near(trial, trial->now.magnetic_energy / energy, 0.5, 0.01, "share of the energy left");
    return STATUS_OK;
}

const CheckRow divergence_rows[] = {
    {NULL, central_divergence, stirred_2d, NULL, HYBRID_2D, EVERY, {0}},
    {NULL, central_divergence, stirred_3d, NULL, HYBRID_3D, EVERY, {0}},
    {"double", central_divergence, stirred_2d, DOUBLE, HYBRID_2D, NULL, {0}},
    {"double", central_divergence, stirred_3d, DOUBLE, HYBRID_3D, NULL, {0}},
    {"cleaning", cleaning, stirred_2d, NULL, "2D vector *|" HYBRID_2D, DEFAULT_2D, {0}},
    {"cleaning, double", cleaning, stirred_2d, DOUBLE, DEFAULT_2D, EVERY, {0}},
    {0},
};

/* The field is too weak to move the fluid, so that ∂t ψ = η(|∇²ψ|) ∇²ψ. At the start the
 * resistivity varies by a factor of five. */
static const char weak_field[] =
    "{'domain': {'size': ['2*pi', '2*pi'], 'grid': 64}, 'time': {'end': 4, 'step': 0.004},"
    " 'fluid': {'viscosity': 0.2, 'resistivity': '0.05*(1 + (j/0.002)^2)'},"
    " 'initial': {'flux_function': '0.001*(sin(x) + cos(2*y)/4 + sin(x)*sin(y))'}}";

enum { SIDE = 64 };
typedef double Plane[SIDE][SIDE];

/* Fourth-order differences of the first or second order, along x or y. */
static double derivative(Plane psi, int i, int j, int axis, int order) {
    static const double weights[2][5] = {{1, -8, 0, 8, -1}, {-1, 16, -30, 16, -1}};
    const double dx = 2 * M_PI / SIDE;
    double sum = 0;
    for (int d = -2; d <= 2; d++)
        sum += weights[order - 1][d + 2] *
               psi[(j + SIDE + d * axis) % SIDE][(i + SIDE + d * (1 - axis)) % SIDE];
    return sum / (12 * (order == 1 ? dx : dx * dx));
}

/* to = from + dt · (the rate at `at`). */
static void diffuse(Plane from, Plane at, double dt, Plane to) {
    for (int j = 0; j < SIDE; j++)
        for (int i = 0; i < SIDE; i++) {
            const double current = derivative(at, i, j, 0, 2) + derivative(at, i, j, 1, 2);
            const double scaled = current / 0.002;
            to[j][i] = from[j][i] + dt * 0.05 * (1 + scaled * scaled) * current;
        }
}

/* By the midpoint rule, with nothing of the lattice Boltzmann scheme in it. */
static void solve_diffusion(double end, Plane psi, Plane spare) {
    enum { STEPS = 1000 };
    for (int j = 0; j < SIDE; j++)
        for (int i = 0; i < SIDE; i++) {
            const double x = 2 * M_PI * i / SIDE, y = 2 * M_PI * j / SIDE;
            psi[j][i] = 0.001 * (sin(x) + cos(2 * y) / 4 + sin(x) * sin(y));
        }
    for (int step = 0; step < 2 * STEPS; step++) {
        diffuse(psi, psi, end / (4 * STEPS), spare);
        diffuse(psi, spare, end / (2 * STEPS), psi);
    }
}

static Status resistivity(Trial *trial) {
    TRY(trial_start(trial, ";"));
    TRY(trial_finish(trial));
    TRY(trial_read(trial));
    Plane *psi = memory_new(2, sizeof *psi);
    solve_diffusion(trial_time(trial), psi[0], psi[1]);
    double error = 0, norm = 0;
    for (int node = 0; node < SIDE * SIDE; node++)
        for (int c = 0; c < 2; c++) {
            const double exact =
                (c ? 1 : -1) * derivative(psi[0], node % SIDE, node / SIDE, 1 - c, 1);
            error += pow(trial->values[FIELD_MAGNETIC + c][node] - exact, 2);
            norm += exact * exact;
        }
    free(psi);
    trial_small(trial, 100 * sqrt(error / norm), 1, "L2 error of B, %%");
    return STATUS_OK;
}

const CheckRow resistivity_rows[] = {
    {NULL, resistivity, weak_field, NULL, SPANNING_2D, NULL, {0}},
    {NULL,
     resistivity,
     weak_field,
     "domain={'size': ['2*pi', null, null], 'grid': [64, 64, 1]}",
     DEFAULT_3D "|" BLENDED_3D,
     NULL,
     {0}},
    {0},
};
