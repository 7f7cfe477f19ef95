/* Solids in a magnetic field. */
#include "validate/checks.h"

#include <complex.h>
#include <math.h>

/* By its power series, which serves up to |z| of about 20. */
static double complex bessel_j(int order, double complex z) {
    double complex term = 1, sum = 0;
    for (int k = 1; k <= order; k++)
        term *= z / (2 * k);
    for (int m = 1; m < 80; m++) {
        sum += term;
        term *= -z * z / (4 * m * (m + order));
    }
    return sum;
}

/* A cylinder of radius 1 in a unit field along x, alone in space. B is (∂A/∂y, −∂A/∂x), and
 * A = Im(f(r) exp iθ), where f is a multiple of J₁(pr) within it and r + dipole/r outside. */
typedef struct {
    double complex p, inner, dipole;
} Rotor;

static Rotor solve_rotor(double magnetic_reynolds) {
    const double complex p = csqrt(-I * magnetic_reynolds), inner = 2 / (p * bessel_j(0, p));
    return (Rotor){p, inner, inner * bessel_j(1, p) - 1};
}

static double rotor_potential(const Rotor *rotor, double x, double y) {
    const double r = hypot(x, y);
    const double complex f =
        r < 1 ? rotor->inner * bessel_j(1, rotor->p * r) : r + rotor->dipole / r;
    return cimag(f * (x + I * y) / r);
}

/* numbers: Rm. The box is small, so it is given walls that hold the field of unbounded space. */
static Status flux_expulsion(Trial *trial) {
    const Rotor rotor = solve_rotor(trial->row->numbers[0]);
    TRY(trial_start(trial,
                    "parameters.Rm=%g; boundaries={'x': 'no-slip', 'y': 'no-slip'};"
                    "initial={'flux_function': "
                    "'-B0*(y + (%.9f*y + %.9f*x)/max(x^2 + y^2, 1))'}",
                    trial->row->numbers[0], creal(rotor.dipole), cimag(rotor.dipole)));
    TRY(trial_finish(trial));
    TRY(trial_read(trial));
    const Grid *grid = &trial->c->grid;
    const double applied = case_parameter(trial->c, "B0"), h = 1e-6;
    double *const *b = trial->values + FIELD_MAGNETIC;
    double sum = 0, norm = 0;
    for (size_t node = 0; node < grid_nodes(grid); node++) {
        double p[3];
        grid_point(grid, node, p);
        const double here = rotor_potential(&rotor, p[0], p[1]);
        const double bx = (rotor_potential(&rotor, p[0], p[1] + h) - here) / h;
        const double by = (here - rotor_potential(&rotor, p[0] + h, p[1])) / h;
        sum += pow(b[0][node] / applied - bx, 2) + pow(b[1][node] / applied - by, 2);
        norm += pow(bx - 1, 2) + by * by;
    }
    trial_small(trial, 100 * sqrt(sum / norm), 1.5, "L2 error of the induced field, %%");
    return STATUS_OK;
}

const CheckRow flux_expulsion_rows[] = {
    {NULL, flux_expulsion, "flux-expulsion", NULL, DEFAULT_2D "|" D2Q5("bgk"), DEFAULT_2D, {10}},
    {0},
};

static Status thick_walls(Trial *trial) {
    TRY(trial_start(trial, ";"));
    TRY(trial_finish(trial));
    TRY(trial_read(trial));
    const Case *c = trial->c;
    const double ha = case_parameter(c, "Ha"), half_width = case_parameter(c, "L");
    const double conductance =
        (c->grid.size[1] / (2 * half_width) - 1) * c->fluid.resistivity / c->solids[0].resistivity;
    const double force = case_parameter(c, "F");
    const double core = force * half_width * half_width / c->fluid.viscosity * (conductance + 1) /
                        (ha * (conductance * ha + tanh(ha)));
    double sum = 0, norm = 0, rate = 0;
    for (int j = 0; j < c->grid.n[1]; j++) {
        const double s = fmin(fabs(c->grid.position[1][j]) / half_width, 1);
        const double exact = core * (1 - cosh(ha * s) / cosh(ha));
        sum += pow(trial->values[FIELD_VELOCITY][j] - exact, 2);
        norm += exact * exact;
        rate += trial->values[FIELD_VELOCITY][j] * c->grid.dx;
    }
    trial_small(trial, 100 * sqrt(sum / norm), 1, "L2 error of u, %%");
    trial_near(trial, rate, 2 * half_width * core * (1 - tanh(ha) / ha), 0.01, "flow rate");
    return STATUS_OK;
}

const CheckRow thick_walls_rows[] = {
    {NULL, thick_walls, "hartmann-thick-walls", NULL, DEFAULT_2D "|" D2Q5("bgk"), DEFAULT_2D, {0}},
    {"cut cells", thick_walls, "hartmann-thick-walls", "parameters.L=1.005", DEFAULT_2D, NULL, {0}},
    {0},
};

static double bessel_i(int order, double x) {
    return cabs(bessel_j(order < 0 ? -order : order, I * x));
}

/* Gold, J. Fluid Mech. 13, 505 (1962), for a unit radius, force and viscosity. u + b is
 * −y/Ha + exp(−ay) Σ Iₙ(ar) exp(inθ) Iₙ'(a)/(Ha Iₙ(a)), with a = Ha/2; b carries no net flow. */
static double pipe_flow_rate(double hartmann) {
    const double a = hartmann / 2;
    double sum = 0;
    for (int n = -40; n <= 40; n++) {
        const double below = bessel_i(n - 1, a), own = bessel_i(n, a), above = bessel_i(n + 1, a);
        sum += (n % 2 ? -1 : 1) * (below + above) / (2 * own) * (own * own - below * above);
    }
    return M_PI * sum / hartmann;
}

static Status pipe_flow(Trial *trial) {
    TRY(trial_start(trial, ";"));
    TRY(trial_finish(trial));
    trial_near(trial, trial_flow_rate(trial), pipe_flow_rate(case_parameter(trial->c, "Ha")),
               trial->row->numbers[0], "flow rate");
    return STATUS_OK;
}

/* The wall is two cells thick, and conducts as a thin one with c = 0.1 does: a shell from r = 1 to
 * R has c = (R² − 1)/(R² + 1) times its conductivity. The reference is for that thin wall. */
#define SHELL                                                                                      \
    "solids.shell={'inside': 'y^2 + z^2 > 1 and y^2 + z^2 < 1.0625^2', 'resistivity': "            \
    "'10*(1.0625^2 - 1)/(1.0625^2 + 1)'}; time.end=0.25"

static Status conducting_pipe(Trial *trial) {
    TRY(trial_start(trial, ";"));
    TRY(trial_finish(trial));
    trial_near(trial, trial_flow_rate(trial) / M_PI, 0.0152869, 0.03, "mean speed");
    return STATUS_OK;
}

const CheckRow pipe_rows[] = {
    {NULL, pipe_flow, "pipe", NULL, DEFAULT_3D, NULL, {0.03}},
    {NULL, pipe_flow, "pipe", NULL, METAL_3D, NULL, {0.01}},
    {"a conducting wall", conducting_pipe, "pipe", SHELL, METAL_3D, NULL, {0}},
    {0},
};
