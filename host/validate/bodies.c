/* Flows round solids, with no field. */
#include "validate/checks.h"

#include <math.h>

/* Between radii 1 and 2 the fluid turns at A + B/r², and the torque is 4πνB. */
static double couette_b(const Case *c) {
    return case_parameter(c, "Omega") * 4 / 3;
}

/* Runs to the end, for the relative L2 error of u in per cent. */
static Status measure_couette(Trial *trial, double *error) {
    TRY(trial_finish(trial));
    TRY(trial_read(trial));
    const Grid *grid = &trial->c->grid;
    double *const *u = trial->values + FIELD_VELOCITY;
    double sum = 0, norm = 0;
    for (size_t node = 0; node < grid_nodes(grid); node++) {
        if (solids_body(trial->simulation->plan->solids, node))
            continue;
        double p[3];
        grid_point(grid, node, p);
        const double square = p[0] * p[0] + p[1] * p[1];
        const double rate = couette_b(trial->c) * (1 / square - 0.25);
        sum += pow(u[0][node] + rate * p[1], 2) + pow(u[1][node] - rate * p[0], 2);
        norm += rate * rate * square;
    }
    *error = 100 * sqrt(sum / norm);
    return STATUS_OK;
}

static Status taylor_couette(Trial *trial) {
    double error = 0;
    TRY(trial_start(trial, ";"));
    TRY(measure_couette(trial, &error));
    const double torque = 4 * M_PI * trial->c->fluid.viscosity * couette_b(trial->c);
    trial_small(trial, error, 0.5, "L2 error of u, %%");
    trial_near(trial, trial->now.solid_torque[0][2], -torque, 0.005, "torque on the inner one");
    trial_near(trial, trial->now.solid_torque[1][2], torque, 0.005, "torque on the outer one");
    return STATUS_OK;
}

/* The step falls with the square of the cell, which keeps the relaxation time. */
static Status couette_order(Trial *trial) {
    double errors[2];
    for (int i = 0; i < 2; i++) {
        TRY(trial_start(trial, "domain.grid=%d; time.step=dx^2", 108 << i));
        TRY(measure_couette(trial, &errors[i]));
    }
    trial_order(trial, errors[0], errors[1], "u");
    return STATUS_OK;
}

const CheckRow taylor_couette_rows[] = {
    {NULL, taylor_couette, "taylor-couette", NULL, SPANNING_FLOW_2D, DEFAULT_FLOW_2D, {0}},
    {"24 to 48 cells", couette_order, "taylor-couette", NULL, DEFAULT_FLOW_2D, NULL, {0}},
    {0},
};

/* Hasimoto, J. Fluid Mech. 5, 317 (1959), with Sangani and Acrivos's further terms. His drag is the
 * pressure gradient times the whole cell, and his speed the mean over the whole cell. The solid
 * feels the part that drives the fluid. */
static Status sphere_array(Trial *trial) {
    TRY(trial_start(trial, ";"));
    TRY(trial_finish(trial));
    const double radius = case_parameter(trial->c, "a"), share = 4 * M_PI / 3 * pow(radius, 3);
    const double speed = trial->now.mean_velocity[0] * trial->simulation->plan->solids->fluid_share;
    const double drag = 6 * M_PI * trial->c->fluid.viscosity * radius * speed /
                        (1 - 1.7601 * cbrt(share) + share - 1.5593 * share * share +
                         3.9799 * pow(share, 8.0 / 3) - 3.0734 * pow(share, 10.0 / 3));
    trial_near(trial, trial->now.pressure_gradient[0], drag, 0.015, "pressure gradient");
    trial_near(trial, trial->now.solid_force[0][0], drag * (1 - share), 0.015,
               "force on the sphere");
    return STATUS_OK;
}

const CheckRow sphere_array_rows[] = {
    {NULL,
     sphere_array,
     "sphere-array",
     NULL,
     DEFAULT_FLOW_3D "|3D flow d3q27 bgk",
     DEFAULT_FLOW_3D,
     {0}},
    {0},
};

/* The rest are the benchmarks of Schäfer and Turek (1996). In 2D the depth is 1. */
static double coefficient(const Trial *trial, int axis) {
    const Case *c = trial->c;
    const double area = case_parameter(c, "D") * c->grid.size[2];
    return 2 * trial->now.solid_force[0][axis] / (pow(case_parameter(c, "U"), 2) * area);
}

/* Runs to the end. Sound from the start still crosses the channel then, so the drag and the lift
 * are means over the last half second, weighted by a bell. */
static Status settle(Trial *trial, double means[2]) {
    enum { SAMPLES = 25 };
    means[0] = means[1] = 0;
    for (int i = 1; i <= SAMPLES; i++) {
        const double share = (double)i / SAMPLES;
        TRY(trial_run_to(trial, trial_end(trial) - (1 - share) / 2));
        for (int axis = 0; axis < 2; axis++)
            means[axis] += coefficient(trial, axis) * (1 - cos(2 * M_PI * share)) / SAMPLES;
    }
    return STATUS_OK;
}

static Status cylinder(Trial *trial) {
    double means[2];
    TRY(trial_start(trial, ";"));
    TRY(settle(trial, means));
    trial_near(trial, means[0], 5.57954, 0.01, "drag coefficient");
    return STATUS_OK;
}

static Status finer_cylinder(Trial *trial) {
    double means[2];
    TRY(trial_start(trial, ";"));
    TRY(trial_finish(trial));
    TRY(trial_carry_on(trial, "domain.grid=880; time={'end': 3, 'mach': 0.05}"));
    TRY(settle(trial, means));
    trial_near(trial, means[0], 5.57954, 0.003, "drag coefficient");
    trial_near(trial, means[1], 0.010619, 0.05, "lift coefficient");
    return STATUS_OK;
}

const CheckRow cylinder_rows[] = {
    {"20 cells", cylinder, "cylinder", "time.mach=0.1", DEFAULT_FLOW_2D, DEFAULT_FLOW_2D, {0}},
    {"40 cells", finer_cylinder, "cylinder", "time.mach=0.1", DEFAULT_FLOW_2D, NULL, {0}},
    {0},
};

/* The flow forms on a grid half as fine, whose box is a whole number of its cells. */
static Status cylinder_3d(Trial *trial) {
    const double drag = 6.18533;
    double means[2];
    TRY(trial_start(trial, "domain={'size': ['6.1*H', 'H', 'H/2'], 'grid': 244}"));
    TRY(trial_finish(trial));
    TRY(trial_carry_on(trial, "time.end=1.25"));
    TRY(settle(trial, means));
    trial_near(trial, means[0], drag, 0.02, "drag coefficient, expression");
    TRY(trial_carry_on(trial, "time.end=0.75; solids.cylinder={'file': 'bundled:cylinder.stl',"
                              "    'scale': ['D', 'D', 1], 'translate': [0.5, 0.2, 0]}"));
    TRY(settle(trial, means));
    trial_near(trial, means[0], drag, 0.02, "drag coefficient, STL file");
    return STATUS_OK;
}

const CheckRow cylinder_3d_rows[] = {
    {NULL, cylinder_3d, "cylinder-3d", "time.mach=0.12", DEFAULT_FLOW_3D, NULL, {0}},
    {0},
};

/* The street forms on a grid of 20 cells per diameter, and is measured on 40 over the last second,
 * which is three periods. The lift's rises through 0 give the frequency. */
static Status vortex_street(Trial *trial) {
    enum { SAMPLES = 400 };
    TRY(trial_start(trial, ";"));
    TRY(trial_finish(trial));
    TRY(trial_carry_on(trial, "domain.grid=880; time.end=2.5"));
    double drag = 0, lift = 0, last_lift = NAN, last_time = 0, rises[2] = {0};
    int periods = -1;
    for (int i = 0; i <= SAMPLES; i++) {
        TRY(trial_run_to(trial, trial_end(trial) - 1 + (double)i / SAMPLES));
        const double now = coefficient(trial, 1), time = trial_time(trial);
        drag = fmax(drag, coefficient(trial, 0));
        lift = fmax(lift, now);
        if (last_lift < 0 && now >= 0)
            rises[++periods > 0] = time - (time - last_time) * now / (now - last_lift);
        last_lift = now;
        last_time = time;
    }
    const double passage = case_parameter(trial->c, "D") / case_parameter(trial->c, "U");
    trial_near(trial, drag, 3.2274, 0.015, "peak drag coefficient");
    trial_near(trial, lift, 0.9866, 0.03, "peak lift coefficient");
    trial_near(trial, passage * periods / (rises[1] - rises[0]), 0.30184, 0.01, "Strouhal number");
    return STATUS_OK;
}

const CheckRow vortex_street_rows[] = {
    {NULL, vortex_street, "vortex-street", "time.mach=0.1", DEFAULT_FLOW_2D, NULL, {0}},
    {0},
};
