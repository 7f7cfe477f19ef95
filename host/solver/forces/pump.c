/* The uniform force that holds a mean velocity. Every few steps it gains a share of the error, and
 * loses a share of the mean's last change, which brings the mean to its value with no overshoot. */
#include "base/integers.h"
#include "solver/internal.h"

#include <math.h>
#include <string.h>

#define ERROR_SHARE 0.07
#define CHANGE_SHARE 0.5

/* Solids turn some of the mean flow into sound, which a force that came more than half of its
 * period late would feed. */
static int period_of(const Layout *layout) {
    int shortest = 256;
    for (int along = 0; along < 3; along++)
        if (layout_has(layout, along))
            shortest = int_min(shortest, layout->n[along]);
    return 16 * int_max(shortest / 32, 1);
}

int pump_period(const Solver *solver) {
    return solver->options.mean.axes ? period_of(&solver->blueprint.layout) : 0;
}

/* The rate at which a fine porous body or an applied field slows the flow, where that is quick
 * enough to need a higher gain. Kozeny and Carman's law errs high where pores are blind, and the
 * drag so far where something else drives the flow. */
static double drag_rate(const Solver *solver, const double mean[3]) {
    const SolverOptions *options = &solver->options;
    const Units *units = &options->units;
    double drag = 0, speed = 0;
    for (int axis = 0; axis < 3; axis++) {
        const double change = (mean[axis] - solver->pump.mean[axis]) / pump_period(solver);
        drag += (solver->pump.force[axis] - change) * mean[axis];
        speed += mean[axis] * mean[axis];
    }
    const double links_per_area = layout_has(&solver->blueprint.layout, ALONG_M) ? 9 : 3;
    const double links = options->solids ? (double)options->solids->link_count : 0;
    const double surface = links / (links_per_area * solver_fluid_nodes(solver));
    const double viscosity = units->viscosity * units->dt / (units->dx * units->dx);
    const double joule = options->applied.peak > 0
                             ? pow(options->applied.peak, 2) * units->dt / units->resistivity
                             : 0;
    return drag > 0 ? fmin(drag / speed, fmin(5 * viscosity * surface * surface + joule, 1)) : 0;
}

void pump_upload(Solver *solver) {
    const Layout *layout = &solver->blueprint.layout;
    double scalars[3]; /* room for three */
    for (size_t axis = 0; axis < 3; axis++)
        scalar_set(layout, scalars, axis, solver->pump.force[axis]);
    buffer_write(&solver->work, &solver->constants, CONSTANT_PUMP * layout->scalar_size,
                 3 * layout->scalar_size, scalars);
    work_finish(&solver->work);
}

void pump_start(Solver *solver) {
    double means[ROW_VALUES];
    rows_average(solver, means);
    memcpy(solver->pump.mean, means + ROW_VELOCITY, sizeof solver->pump.mean);
    solver->pump.adjustments = 0;
}

void pump_adjust(Solver *solver) {
    const SolverOptions *options = &solver->options;
    Pump *pump = &solver->pump;
    const int period = pump_period(solver);
    double mean[ROW_VALUES];
    rows_average(solver, mean);
    const double gain = ERROR_SHARE / period + drag_rate(solver, mean) / 4;
    /* A flow that starts at the right mean shows its drag in the first change. */
    const double damping = (pump->adjustments++ == 0 ? 1 : CHANGE_SHARE) / period;
    for (int axis = 0; axis < 3; axis++) {
        const double wanted = (options->mean.velocity[axis] - options->reference.velocity[axis]) *
                              options->units.dt / options->units.dx;
        if (options->mean.axes >> axis & 1)
            pump->force[axis] +=
                gain * (wanted - mean[axis]) - damping * (mean[axis] - pump->mean[axis]);
        pump->mean[axis] = mean[axis];
    }
    pump_upload(solver);
}
