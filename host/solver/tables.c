/* The read-only data of a solver's kernels. */
#include "solver/axes.h"
#include "solver/internal.h"
#include "solver/terms.h"

#include <stdlib.h>

static void create_axes(Solver *solver) {
    const Layout *layout = &solver->blueprint.layout;
    const size_t stride = (size_t)solver->blueprint.axis_stride,
                 count = solver->blueprint.axis_values;
    void *table = memory_new(count, layout->scalar_size);
    for (int axis = 0; axis < 3; axis++) {
        for (int i = 0; i < layout->grid->n[axis]; i++) {
            double columns[AXIS_COLUMNS];
            axes_columns(layout->grid, axis, i, columns);
            /* Weights that sum to exactly 1 keep a uniform field from drifting. */
            for (double *w = columns + AXIS_WEIGHTS; w < columns + AXIS_CENTRAL; w += 3) {
                w[0] = scheme_rounded(solver->options.scheme, w[0]);
                w[2] = scheme_rounded(solver->options.scheme, w[2]);
                w[1] = 1 - w[0] - w[2];
            }
            for (int column = 0; column < AXIS_COLUMNS; column++)
                scalar_set(layout, table,
                           (size_t)(axis * AXIS_COLUMNS + column) * stride + (size_t)i,
                           columns[column]);
        }
    }
    for (Slab *slab = solver->slabs; slab < solver->slabs + solver->blueprint.slab_count; slab++) {
        const size_t terms = terms_size(&solver->options.force, layout, slab->frame.planes);
        slab->tables =
            buffer_create(&solver->work, (count + terms + MARGIN) * layout->scalar_size, NULL);
        buffer_write(&solver->work, &slab->tables, 0, count * layout->scalar_size, table);
    }
    work_finish(&solver->work);
    free(table);
}

static void create_constants(Solver *solver) {
    _Static_assert((int)MAX_RATES == (int)CONSTANT_RATES, "the rates come first");
    const Layout *layout = &solver->blueprint.layout;
    const Units *units = &solver->options.units;
    double others[CONSTANT_COUNT] = {[CONSTANT_DT] = units->dt,
                                     [CONSTANT_FORCE_SCALE] = units->dt * units->dt / units->dx,
                                     [CONSTANT_DIFFUSIVITY_SCALE] =
                                         units->dt / (units->dx * units->dx)};
    const ReferenceState *reference = &solver->options.reference;
    others[CONSTANT_EXCESS] = reference->excess;
    for (int axis = 0; axis < 3; axis++) {
        others[CONSTANT_U + axis] = reference->velocity[axis] * units->dt / units->dx;
        others[CONSTANT_B + axis] = reference->magnetic[axis] * units->dt / units->dx;
    }
    void *table = memory_new(CONSTANT_COUNT, layout->scalar_size);
    for (size_t i = 0; i < CONSTANT_COUNT; i++)
        scalar_set(layout, table, i, i < CONSTANT_RATES ? layout->kinetics->rates[i] : others[i]);
    solver->constants = buffer_create(&solver->work, CONSTANT_COUNT * layout->scalar_size, table);
    free(table);
}

Ghosts tables_ghosts(const Solver *solver) {
    const Blueprint *blueprint = &solver->blueprint;
    return (Ghosts){&blueprint->layout, solver->options.walls, solver->options.scheme->tau_magnetic,
                    blueprint->open && !blueprint->layout.walls[ALONG_S]};
}

void tables_create(Solver *solver) {
    create_axes(solver);
    terms_create(solver);
    create_constants(solver);
    const Ghosts ghosts = tables_ghosts(solver);
    LinkTable table;
    links_create(&ghosts, &table);
    solver->links = buffer_create(&solver->work, (size_t)table.count * sizeof(Link), table.links);
    solver->link_groups = buffer_create(&solver->work, sizeof table.groups, table.groups);
    links_free(&table);
    if (solver->blueprint.open)
        crossings_create(&ghosts, &solver->crossings);
}
