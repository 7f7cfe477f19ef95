/* The Lorentz force of an applied field. Every few steps the network finds it from the velocity,
 * and the steps in between hold it. */
#include "base/ranks.h"
#include "solver/faces/faces.h"
#include "solver/internal.h"
#include "solver/setup/source.h"

#include <math.h>
#include <stdlib.h>

/* Where the network's inverse is exact, one solve in so many measures its residual. */
enum { CHECKED_EVERY = 64 };

Status lorentz_create(Solver *solver) {
    const Blueprint *blueprint = &solver->blueprint;
    if (!solver->options.scheme->has_potential)
        return STATUS_OK;
    NetworkSlab *slabs = memory_new((size_t)blueprint->slab_count, sizeof *slabs);
    for (int i = 0; i < blueprint->slab_count; i++) {
        const Frame *frame = &solver->slabs[i].frame;
        slabs[i] = (NetworkSlab){frame->first_plane, frame->planes, frame->arrays,
                                 &solver->slabs[i].tables};
    }
    layers_create(solver);
    char *source = source_for_network(&solver->options, blueprint);
    const Status status = network_create(&blueprint->network, slabs, blueprint->slab_count,
                                         &solver->work, source, &solver->network);
    free(source);
    free(slabs);
    return status;
}

static void gather(Solver *solver) {
    for (int i = 0; i < solver->blueprint.slab_count; i++)
        LAUNCH_ON_ROWS(
            solver, &solver->slabs[i], KERNEL_GATHER,
            SCALAR_OF(solver->blueprint.layout.scalar_size, lorentz_lattice_speed(solver)));
}

static void restore(Solver *solver, bool compresses) {
    for (int i = 0; i < solver->blueprint.slab_count; i++)
        LAUNCH_ON_ROWS(
            solver, &solver->slabs[i], KERNEL_RESTORE,
            SCALAR_OF(solver->blueprint.layout.scalar_size, lorentz_lattice_speed(solver)),
            INTEGER(compresses));
}

static double force_scale(const Solver *solver) {
    return pow(solver->options.units.dt, 2) / solver->options.units.dx;
}

/* Like a failure of the device, it ends all work. */
static void keep_failure(Solver *solver, Status status) {
    if (solver->work.status == STATUS_OK)
        solver->work.status = status;
}

static void push(Solver *solver, SolveKind kind, double lead) {
    gather(solver);
    keep_failure(solver, network_push(solver->network, kind, force_scale(solver), lead));
    layers_rub(solver);
}

/* The first force has no trend to follow, so the periods start at one step, and double. */
static int period_at(const Solver *solver, int64_t step) {
    int period = solver->options.applied.period;
    while (period > 1 && period > step)
        period /= 2;
    return period;
}

int lorentz_period(const Solver *solver) {
    return solver->network ? period_at(solver, solver->step) : 0;
}

void lorentz_start(Solver *solver) {
    if (!solver->network)
        return;
    push(solver, SOLVE_AFRESH, 0);
    restore(solver, false);
}

Status solver_balance_lorentz(Solver *solver) {
    bool held = false;
    if (!solver->network || faces_any_open(&solver->options))
        return STATUS_OK;
    gather(solver);
    keep_failure(solver, network_hold_force(solver->network, force_scale(solver),
                                            pow(solver->options.scheme->sound_speed, -2), &held));
    if (held)
        restore(solver, true);
    solver_forget_observations(solver);
    return ranks_agree(work_finish(&solver->work));
}

/* The force is carried on to the middle of the steps that hold it. */
void lorentz_adjust(Solver *solver) {
    const int period = period_at(solver, solver->step);
    push(solver, solver->step / period % CHECKED_EVERY == 1 ? SOLVE_CHECKED : SOLVE_ONWARD,
         (period - 1) / (2.0 * period_at(solver, solver->step - 1)));
}

void lorentz_observe(Solver *solver) {
    const Units *units = &solver->options.units;
    if (!solver->network || solver->currents_observed)
        return;
    gather(solver);
    keep_failure(solver,
                 network_read(solver->network, units->dt,
                              1 / observed_scale(units, (Dimension){.length = 3, .time = -2}),
                              &solver->circuit));
    solver->currents_observed = true;
}

/* The work of the held force and the Joule heat differ by what the circuit supplies. */
void lorentz_measure(Solver *solver, Diagnostics *d) {
    if (!solver->network)
        return;
    d->circuit = solver->circuit;
    d->power -= d->held_power;
    d->ohmic = d->circuit.joule;
    d->dissipation += d->ohmic;
    d->departure.dissipation += d->ohmic;
    d->departure.force_work += d->ohmic;
    layers_measure(solver, d);
}

bool solver_solve_counts(const Solver *solver, SolveCounts *counts) {
    if (solver->network)
        *counts = network_counts(solver->network);
    return solver->network != NULL;
}
