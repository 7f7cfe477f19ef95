/* Liquid metals: the inductionless model. */
#include "validate/checks.h"

#include <math.h>
#include <stdlib.h>

/* Hunt, J. Fluid Mech. 21, 577 (1965): a square duct of half-width 1 with a unit force and
 * viscosity, whose walls across the field have the conductance ratio c. */
static double duct_flow_rate(double hartmann, double c) {
    double sum = 0;
    for (int k = 0; k < 20000; k++) {
        const double a = (k + 0.5) * M_PI, n = hypot(hartmann, 2 * a);
        const double fast = (n + hartmann) / 2, slow = a * a / fast;
        const double tf = tanh(fast), ts = tanh(slow);
        const double layers = (c * slow + ts) * tf / fast + (c * fast + tf) * ts / slow;
        sum += 8 / pow(a, 4) * (1 - layers / (c * n + tf + ts));
    }
    return sum;
}

/* Along the line of nodes next to y = 0 through the node `x`: the greatest speed over that in the
 * middle. */
static double jets_over_core(const Trial *trial, int x) {
    const int *n = trial->c->grid.n;
    const double *u = trial->values[FIELD_VELOCITY] + x + n[0] * (n[1] / 2);
    const size_t stride = (size_t)n[0] * (size_t)n[1];
    double peak = 0;
    for (size_t k = 0; k < (size_t)n[2]; k++)
        peak = fmax(peak, u[k * stride]);
    return peak / u[(size_t)n[2] / 2 * stride];
}

/* numbers: Ha, and the tolerance. */
static Status duct(Trial *trial) {
    const double hartmann = trial->row->numbers[0];
    TRY(trial_start(trial, "parameters.Ha=%g", hartmann));
    TRY(trial_finish(trial));
    const double c = trial->c->circuit.contacts[2].value;
    trial_near(trial, trial_flow_rate(trial), duct_flow_rate(hartmann, c), trial->row->numbers[1],
               "flow rate, Ha = %g", hartmann);
    trial_near(trial, trial->now.dissipation, trial->now.power, 0.02, "dissipation");
    if (c == 0)
        return STATUS_OK;
    TRY(trial_read(trial));
    trial_within(trial, jets_over_core(trial, 0), 1, 1.2, INFINITY, "side jets over the core");
    return STATUS_OK;
}

#define GATHERED "domain.stretch.z=auto; domain.grid=[1, 48, 96]"

const CheckRow metal_duct_rows[] = {
    {NULL, duct, "liquid-metal-duct", NULL, METAL_3D, METAL_3D, {100, 0.005}},
    {NULL, duct, "liquid-metal-duct", NULL, METAL_3D, NULL, {500, 0.005}},
    {"stretched", duct, "liquid-metal-duct", GATHERED, METAL_3D, NULL, {5000, 0.01}},
    {0},
};

const CheckRow hunt_duct_rows[] = {
    {NULL, duct, "hunt-duct", NULL, METAL_3D, METAL_3D, {500, 0.005}},
    {"stretched", duct, "hunt-duct", GATHERED, METAL_3D, NULL, {5000, 0.01}},
    {0},
};

/* With the field along z in 2D, the core's voltage grows with its speed. The current is the same
 * all across, so the profile is Poiseuille's. */
static Status pump(Trial *trial) {
    TRY(trial_start(trial, ";"));
    TRY(trial_finish(trial));
    const Case *c = trial->c;
    const double field = case_parameter(c, "B0"), drag = 3 * c->fluid.viscosity;
    const double current =
        case_parameter(c, "V") / 2 / (c->fluid.resistivity + field * field / drag);
    trial_near(trial, trial->now.mean_velocity[0], current * field / drag, 0.01, "mean speed");
    trial_near(trial, trial->now.circuit.current[2] / c->grid.size[0], current, 0.01,
               "current density");
    trial_near(trial, trial->now.dissipation, trial->now.circuit.supplied, 0.01, "dissipation");
    return STATUS_OK;
}

const CheckRow pump_rows[] = {
    {NULL, pump, "mhd-pump", NULL, METAL_2D, NULL, {0}},
    {0},
};

/* Into the place of the field, which this model lacks. */
static Status read_pressure(void *context) {
    Trial *trial = context;
    const FieldSource fields = solver_fields(trial->simulation->solver);
    return fields.read(fields.context, 0, grid_nodes(&trial->c->grid),
                       (double *[FIELD_COUNT]){[FIELD_PRESSURE] = trial->values[FIELD_MAGNETIC]});
}

/* Its mean over the section, between the two nearest planes of nodes. */
static double pressure_at(const Grid *grid, const double *pressure, double x) {
    double sum = 0;
    for (size_t node = 0; node < grid_nodes(grid); node++) {
        int at[3];
        grid_index(grid, node, at);
        const double weight = 1 - fabs(grid->position[0][at[0]] - x) / grid->width[0][at[0]];
        sum += fmax(weight, 0) * grid->width[1][at[1]] * grid->width[2][at[2]] * pressure[node];
    }
    return sum / (grid->size[1] * grid->size[2]);
}

/* numbers: Ha, and the drop that LMhdX 1.11 gives. */
static Status fringe(Trial *trial) {
    const double hartmann = trial->row->numbers[0];
    TRY(trial_start(trial, "parameters.Ha=%g", hartmann));
    TRY(trial_finish(trial));
    TRY(trial_read(trial));
    TRY(solver_visit(trial->simulation->solver, read_pressure, trial));
    const Grid *grid = &trial->c->grid;
    const double *pressure = trial->values[FIELD_MAGNETIC];
    const double drop = pressure_at(grid, pressure, -6) - pressure_at(grid, pressure, 2);
    trial_near(trial, drop / (case_parameter(trial->c, "U") * hartmann * hartmann),
               trial->row->numbers[1], 0.03, "pressure drop, Ha = %g", hartmann);
    const int middle = (int)(-grid->origin[0] / grid->width[0][0]);
    trial_within(trial, jets_over_core(trial, middle), 1, 1.2, INFINITY,
                 "M: sides over the middle");
    return STATUS_OK;
}

const CheckRow fringe_rows[] = {
    {NULL, fringe, "fringing-field", NULL, METAL_3D, NULL, {100, 0.2276}},
    {0},
};

typedef struct {
    double swing;       /* of the lift, over the mean drag */
    double power, lost; /* means; the first less what the flow has gained */
} Wake;

static Status watch_wake(Trial *trial, double interaction, Wake *wake) {
    enum { LOOKS = 100 };
    TRY(trial_start(trial, "parameters.N=%g", interaction));
    const double span = trial_end(trial) / 4;
    TRY(trial_run_to(trial, 3 * span));
    double low = INFINITY, high = -INFINITY, drag = 0;
    *wake = (Wake){.power = trial_energy(trial) / span};
    for (int look = 1; look <= LOOKS; look++) {
        TRY(trial_run_to(trial, (3 + (double)look / LOOKS) * span));
        low = fmin(low, trial->now.solid_force[0][1]);
        high = fmax(high, trial->now.solid_force[0][1]);
        drag += trial->now.solid_force[0][0] / LOOKS;
        wake->power += trial->now.power / LOOKS;
        wake->lost += trial->now.dissipation / LOOKS;
    }
    wake->power -= trial_energy(trial) / span;
    wake->swing = (high - low) / drag;
    return STATUS_OK;
}

static Status obstacle(Trial *trial) {
    Wake wake;
    TRY(watch_wake(trial, 0.02, &wake));
    trial_within(trial, wake.swing, 0, 0.1, INFINITY, "swing of the lift over the drag, N = 0.02");
    trial_near(trial, wake.lost, wake.power, 0.02, "dissipation, N = 0.02");
    TRY(watch_wake(trial, 1, &wake));
    trial_small(trial, wake.swing, 0.01, "swing of the lift over the drag, N = 1");
    trial_near(trial, wake.lost, wake.power, 0.02, "dissipation, N = 1");
    return STATUS_OK;
}

const CheckRow obstacle_rows[] = {
    {NULL, obstacle, "magnetic-obstacle", NULL, METAL_2D, NULL, {0}},
    {0},
};

/* In a field along z. The first mode lies in the plane of k and B, so that pressure has to act. */
#define MODES                                                                                      \
    "{'parameters': {'eta': 1, 'U': 0.001}, 'domain': {'size': ['2*pi', '2*pi', '2*pi'], 'grid': " \
    "64},"                                                                                         \
    " 'fluid': {'viscosity': 0.02, 'resistivity': 'eta'}, 'applied_field': [0, 0, 'sqrt(eta)'],"   \
    " 'initial': {'velocity': ['U*(sin(x + z) + sin(y + 2*z) + sin(x + y))', '-U*sin(x + y)',"     \
    "                          '-U*sin(x + z)']}, 'time': {'end': 2}}"

static double amplitude_of(const Trial *trial, const double k[3]) {
    const Grid *grid = &trial->c->grid;
    double sum = 0;
    for (size_t node = 0; node < grid_nodes(grid); node++) {
        double p[3];
        grid_point(grid, node, p);
        sum += trial->values[FIELD_VELOCITY][node] * sin(k[0] * p[0] + k[1] * p[1] + k[2] * p[2]);
    }
    return 2 * sum / (double)grid_nodes(grid) / case_parameter(trial->c, "U");
}

static Status joule_decay(Trial *trial) {
    static const double modes[3][3] = {{1, 0, 1}, {0, 1, 2}, {1, 1, 0}};
    double first[3];
    TRY(trial_start(trial, ";"));
    /* Once the stress has formed, which a start at equilibrium lacks. */
    TRY(trial_run_to(trial, trial_end(trial) / 4));
    TRY(trial_read(trial));
    const double start = trial_time(trial);
    for (int i = 0; i < 3; i++)
        first[i] = amplitude_of(trial, modes[i]);
    TRY(trial_finish(trial));
    TRY(trial_read(trial));
    for (int i = 0; i < 3; i++) {
        const double *k = modes[i], square = k[0] * k[0] + k[1] * k[1] + k[2] * k[2];
        trial_near(trial, log(first[i] / amplitude_of(trial, k)) / (trial_time(trial) - start),
                   trial->c->fluid.viscosity * square + k[2] * k[2] / square, 0.01,
                   "decay of the mode (%g, %g, %g)", k[0], k[1], k[2]);
    }
    return STATUS_OK;
}

const CheckRow joule_decay_rows[] = {
    {NULL, joule_decay, MODES, NULL, METAL_3D, NULL, {0}},
    {0},
};
