/* The force and the torque on each solid: the host's side of kernels/observe/loads.cl. */
#include "base/ranks.h"
#include "solver/internal.h"

#include <math.h>
#include <stdlib.h>

static size_t first_body_row_from(const Slab *slab, int plane) {
    size_t index = 0;
    while (index < slab->body_row_count &&
           slab->body_rows[index].row < (plane - slab->frame.first_plane) * slab->frame.rows)
        index++;
    return index;
}

void loads_sum_band(Solver *solver, const Slab *slab, int begin, int end) {
    const size_t first = first_body_row_from(slab, begin), last = first_body_row_from(slab, end);
    if (first == last)
        return;
    LAUNCH_COSTING((double)(last - first) * slab->frame.nx, &solver->work,
                   solver->kernels[KERNEL_LOADS], last - first, solver->line_group,
                   OBSERVING(solver, slab), MEMORY(solver->band), MEMORY(slab->memory),
                   INTEGER(solver->unstreamed), MEMORY(slab->device_body_rows), INTEGER(first),
                   INTEGER(last), MEMORY(slab->loads));
}

static void add_slab(Solver *solver, const Slab *slab, double loads[MAX_SOLIDS][LOAD_VALUES]) {
    const Layout *layout = &solver->blueprint.layout;
    const size_t count = slab->body_row_count * LOAD_VALUES;
    if (count == 0)
        return;
    void *scalars = memory_new(count, layout->scalar_size);
    buffer_read(&solver->work, &slab->loads, 0, count * layout->scalar_size, scalars);
    work_finish(&solver->work);
    for (size_t i = 0; i < count; i++)
        loads[slab->body_rows[i / LOAD_VALUES].body - 1][i % LOAD_VALUES] +=
            scalar_at(layout, scalars, i);
    free(scalars);
}

/* Of a lattice cell. Along an axis of one node it is as deep as the box. */
static double cell_volume(const Grid *grid) {
    double volume = 1;
    for (int axis = 0; axis < 3; axis++)
        volume *= grid->stretched[axis] ? grid->dx : grid->width[axis][0];
    return volume;
}

Status loads_collect(Solver *solver, Diagnostics *diagnostics) {
    const SolverOptions *options = &solver->options;
    if (!options->solids)
        return STATUS_OK;
    const Units *units = &options->units;
    const double speed = units->dx / units->dt;
    /* The pressure counts from the same level as in the fields. */
    const double ambient =
        diagnostics->pressure_datum / pow(options->scheme->sound_speed * speed, 2);
    double loads[MAX_SOLIDS][LOAD_VALUES];
    for (int body = 0; body < MAX_SOLIDS; body++)
        for (int i = 0; i < LOAD_VALUES; i++)
            loads[body][i] = -ambient * solver->unit_loads[body][i];
    for (int i = 0; i < solver->blueprint.slab_count; i++)
        add_slab(solver, &solver->slabs[i], loads);
    TRY(ranks_agree(solver->work.status));
    const double scale = cell_volume(options->grid) * speed / units->dt;
    for (int body = 0; body < options->solids->body_count; body++) {
        ranks_sum(loads[body], LOAD_VALUES);
        diagnostics->solid_heat[body] = scale / speed * loads[body][LOAD_HEAT];
        for (int axis = 0; axis < 3; axis++) {
            diagnostics->solid_force[body][axis] = scale * loads[body][LOAD_FORCE + axis];
            diagnostics->solid_torque[body][axis] =
                scale * units->dx * loads[body][LOAD_TORQUE + axis];
        }
    }
    return STATUS_OK;
}
