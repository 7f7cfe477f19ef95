/* The read-only data of a solver's kernels. */
#include "base/integers.h"
#include "solver/forces/terms.h"
#include "solver/internal.h"
#include "solver/setup/axes.h"
#include "solver/solids/solid_tables.h"

#include <stdlib.h>

static void *axis_table(const Solver *solver) {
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
    return table;
}

/* Takes over what the host needs later. */
static void keep_solids(Solver *solver, Slab *slab, SolidTables *solids) {
    slab->memory_count[MEMORY_LINKS] = solids->links * LINK_MEMORY;
    slab->memory_count[MEMORY_LEAKS] = solids->nodes * LEAK_MEMORY;
    slab->memory_count[MEMORY_RATES] = solids->nodes * RATE_MEMORY;
    for (int body = 0; body < MAX_SOLIDS; body++)
        for (int i = 0; i < LOAD_VALUES; i++)
            solver->unit_loads[body][i] += solids->unit_loads[body][i];
    if (solids->nodes == 0)
        return;
    slab->regions = (int *)solids->regions.items;
    slab->body_rows = (BodyRow *)solids->body_rows.items;
    slab->body_row_count = solids->body_rows.count / sizeof(BodyRow);
    solids->regions.items = solids->body_rows.items = NULL;
    slab->device_body_rows = buffer_create(&solver->work, solids->body_rows.count, slab->body_rows);
    slab->loads = buffer_create(
        &solver->work, slab->body_row_count * LOAD_VALUES * solver->blueprint.layout.scalar_size,
        NULL);
}

static void upload_tables(Solver *solver, Slab *slab, const void *axes, const SolidTables *solids) {
    const Layout *layout = &solver->blueprint.layout;
    const size_t count = solver->blueprint.axis_values;
    const size_t terms = terms_size(&solver->options, layout, slab->frame.planes);
    size_t units = size_parts((count + terms + MARGIN) * layout->scalar_size, PART_UNIT);
    for (int part = 0; part < SOLID_PARTS; part++) {
        slab->frame.solid_start[part] = (int)units;
        units += size_parts(solids->parts[part].count, PART_UNIT);
    }
    if (solver->options.scheme->has_potential) {
        NetworkSlab cells = {
            slab->frame.first_plane, slab->frame.planes, {.start = (int)units}, NULL};
        units += network_lay_out(&solver->blueprint.network, &cells) / PART_UNIT;
        slab->frame.arrays = cells.arrays;
    }
    slab->tables = buffer_create(&solver->work, units * PART_UNIT, NULL);
    buffer_write(&solver->work, &slab->tables, 0, count * layout->scalar_size, axes);
    for (int part = 0; part < SOLID_PARTS; part++)
        if (solids->parts[part].count > 0)
            buffer_write(&solver->work, &slab->tables,
                         (size_t)slab->frame.solid_start[part] * PART_UNIT,
                         solids->parts[part].count, solids->parts[part].items);
    work_finish(&solver->work);
}

static Status create_slab_tables(Solver *solver) {
    const Ghosts ghosts = tables_ghosts(solver);
    void *axes = axis_table(solver);
    Status status = STATUS_OK;
    for (int i = 0; i < solver->blueprint.slab_count && status == STATUS_OK; i++) {
        Slab *slab = &solver->slabs[i];
        SolidTables solids = {0};
        if (solver->options.solids)
            status = solid_tables_fill(&solver->options, &ghosts, &slab->frame, &solids);
        upload_tables(solver, slab, axes, &solids);
        keep_solids(solver, slab, &solids);
        remembered_create(solver, slab);
        solid_tables_free(&solids);
    }
    free(axes);
    return status;
}

void tables_constants(const Solver *solver, double constants[CONSTANT_COUNT]) {
    _Static_assert((int)MAX_RATES == (int)CONSTANT_RATES, "the rates come first");
    const Layout *layout = &solver->blueprint.layout;
    const Units *units = &solver->options.units;
    double others[CONSTANT_COUNT] = {[CONSTANT_DT] = units->dt,
                                     [CONSTANT_SPEED_SCALE] = units->dt / units->dx,
                                     [CONSTANT_FORCE_SCALE] = units->dt * units->dt / units->dx,
                                     [CONSTANT_DIFFUSIVITY_SCALE] =
                                         units->dt / (units->dx * units->dx)};
    const ReferenceState *reference = &solver->options.reference;
    others[CONSTANT_EXCESS] = reference->excess;
    for (int axis = 0; axis < 3; axis++) {
        others[CONSTANT_U + axis] = reference->velocity[axis] * units->dt / units->dx;
        others[CONSTANT_B + axis] = reference->magnetic[axis] * units->dt / units->dx;
    }
    for (size_t i = 0; i < CONSTANT_COUNT; i++)
        constants[i] = i < CONSTANT_RATES ? layout->kinetics->rates[i] : others[i];
}

static void create_constants(Solver *solver) {
    const Layout *layout = &solver->blueprint.layout;
    double constants[CONSTANT_COUNT], table[CONSTANT_COUNT];
    tables_constants(solver, constants);
    for (size_t i = 0; i < CONSTANT_COUNT; i++)
        scalar_set(layout, table, i, constants[i]);
    solver->constants = buffer_create(&solver->work, CONSTANT_COUNT * layout->scalar_size, table);
}

Ghosts tables_ghosts(const Solver *solver) {
    const Blueprint *blueprint = &solver->blueprint;
    return (Ghosts){&blueprint->layout,
                    solver->options.walls,
                    solver->options.thermal,
                    solver->options.scheme->tau_magnetic,
                    solver->options.scheme->tau_thermal,
                    blueprint->open && !blueprint->layout.walls[ALONG_S]};
}

Status tables_create(Solver *solver) {
    TRY(create_slab_tables(solver));
    terms_create(solver);
    create_constants(solver);
    const Ghosts ghosts = tables_ghosts(solver);
    LinkTable table;
    links_create(&ghosts, &table);
    solver->links = buffer_create(&solver->work, (size_t)table.count * sizeof(Link), table.links);
    solver->link_groups = buffer_create(&solver->work, sizeof table.groups, table.groups);
    links_free(&table);

    return STATUS_OK;
}
