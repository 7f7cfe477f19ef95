/* The read-only data of a solver's kernels. */
#include "base/integers.h"
#include "solver/internal.h"

#include <stdlib.h>

static double mirrored_position(const Grid *grid, int axis, int i) {
    const int n = grid->n[axis];
    if (i >= 0 && i < n)
        return grid->position[axis][i];
    if (grid->periodic[axis]) {
        const int turns = (i + 2 * n) / n - 2;
        return grid->position[axis][i - turns * n] + turns * grid->size[axis];
    }
    return i < 0 ? grid->position[axis][0] - grid->width[axis][0]
                 : grid->position[axis][n - 1] + grid->width[axis][n - 1];
}

/* Beyond a wall, the same polynomial as extends the fields, so that linear fields stay exact. */
static double extended_position(const Grid *grid, int axis, int i) {
    const int n = grid->n[axis], points = int_min(n, 5);
    if (grid->periodic[axis] || (i >= 0 && i < n))
        return mirrored_position(grid, axis, i);
    if (n == 1)
        return grid->position[axis][0] + i * grid->width[axis][0];
    const int first = i < 0 ? 0 : n - points;
    double sum = 0;
    for (int a = first; a < first + points; a++) {
        double term = grid->position[axis][a];
        for (int b = first; b < first + points; b++)
            term *= a == b ? 1 : (double)(i - b) / (a - b);
        sum += term;
    }
    return sum;
}

double tables_wall_spacing(const Grid *grid, int face) {
    const int axis = face / 2, i = face % 2 ? grid->n[axis] : 0;
    const double near = extended_position(grid, axis, i) - extended_position(grid, axis, i - 1);
    const double far = extended_position(grid, axis, i + 1) - extended_position(grid, axis, i - 2);
    return (27 * near - far) / (24 * grid->dx);
}

static void axis_columns(const Grid *grid, int axis, int i, double columns[AXIS_COLUMNS]) {
    const double here = grid->position[axis][i];
    const double nodes[3] = {(mirrored_position(grid, axis, i - 1) - here) / grid->dx, 0,
                             (mirrored_position(grid, axis, i + 1) - here) / grid->dx};
    columns[AXIS_POSITION] = here;
    for (int way = 0; way < 2; way++) {
        /* Lagrange's weights, one lattice unit upstream. */
        const double upstream = way == 0 ? -1 : 1;
        for (int a = 0; a < 3; a++) {
            const double b = nodes[(a + 1) % 3], c = nodes[(a + 2) % 3];
            columns[AXIS_WEIGHTS + 3 * way + a] =
                (upstream - b) * (upstream - c) / ((nodes[a] - b) * (nodes[a] - c));
        }
    }
    columns[AXIS_CENTRAL] = 1 / (nodes[2] - nodes[0]);
    const double near = extended_position(grid, axis, i + 1) - extended_position(grid, axis, i - 1);
    const double far = extended_position(grid, axis, i + 2) - extended_position(grid, axis, i - 2);
    columns[AXIS_METRIC] = 12 * grid->dx / (8 * near - far);
    columns[AXIS_WIDTH] = grid->width[axis][i] * grid->n[axis] / grid->size[axis];
}

static void create_axes(Solver *solver) {
    const Layout *layout = &solver->plan.layout;
    const size_t stride = (size_t)solver->plan.axis_stride, count = stride * 3 * AXIS_COLUMNS;
    void *table = memory_new(count, layout->scalar_size);
    for (int axis = 0; axis < 3; axis++) {
        for (int i = 0; i < layout->grid->n[axis]; i++) {
            double columns[AXIS_COLUMNS];
            axis_columns(layout->grid, axis, i, columns);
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
    solver->axes = buffer_create(&solver->work, count * layout->scalar_size, table);
    free(table);
}

static void create_constants(Solver *solver) {
    _Static_assert((int)MAX_RATES == (int)CONSTANT_RATES, "the rates come first");
    const Layout *layout = &solver->plan.layout;
    const Units *units = &solver->options.units;
    const double others[CONSTANT_COUNT] = {
        [CONSTANT_DT] = units->dt,
        [CONSTANT_FORCE_SCALE] = units->dt * units->dt / units->dx,
        [CONSTANT_DIFFUSIVITY_SCALE] = units->dt / (units->dx * units->dx),
        [CONSTANT_ROW_SHIFT] = units->dx / 2};
    void *table = memory_new(CONSTANT_COUNT, layout->scalar_size);
    for (size_t i = 0; i < CONSTANT_COUNT; i++)
        scalar_set(layout, table, i, i < CONSTANT_RATES ? layout->kinetics->rates[i] : others[i]);
    solver->constants = buffer_create(&solver->work, CONSTANT_COUNT * layout->scalar_size, table);
    free(table);
}

static Ghosts ghosts_of(const Solver *solver) {
    const Blueprint *plan = &solver->plan;
    return (Ghosts){&plan->layout, solver->options.walls,
                    plan->open && !plan->layout.walls[ALONG_S]};
}

void tables_create(Solver *solver) {
    create_axes(solver);
    create_constants(solver);
    const Ghosts ghosts = ghosts_of(solver);
    LinkTable table;
    links_create(&ghosts, &table);
    solver->links = buffer_create(&solver->work, (size_t)table.count * sizeof(Link), table.links);
    solver->link_groups = buffer_create(&solver->work, sizeof table.groups, table.groups);
    links_free(&table);
    if (solver->plan.open)
        crossings_create(&ghosts, &solver->crossings);
}

/* Node `index` of a memory face of the slab, numbered in the whole grid. */
static size_t face_node(const Frame *frame, int face, size_t index) {
    const int along = face / 2;
    const size_t n[3] = {(size_t)frame->nx, (size_t)frame->rows, (size_t)frame->planes};
    const int fast = along == ALONG_X ? ALONG_M : ALONG_X, slow = 3 - along - fast;
    size_t at[3];
    at[along] = face % 2 ? n[along] - 1 : 0;
    at[fast] = index % n[fast];
    at[slow] = index / n[fast];
    return ((at[ALONG_S] + (size_t)frame->first_plane) * n[ALONG_M] + at[ALONG_M]) * n[ALONG_X] +
           at[ALONG_X];
}

static Status fill_wall(const Solver *solver, const Frame *frame, int face, void *table) {
    const SolverOptions *options = &solver->options;
    const Layout *layout = &solver->plan.layout;
    const int axis = layout->axis[face / 2], side = face % 2;
    const size_t count = (size_t)frame->wall_nodes[face];
    for (size_t i = 0; i < count; i++) {
        const size_t node = face_node(frame, face, i);
        double point[3], values[6] = {0};
        grid_point(options->grid, node, point);
        point[axis] = options->grid->origin[axis] + side * options->grid->size[axis];
        TRY(options->wall_values(options->wall_context, 2 * axis + side, node, point, values,
                                 values + 3));
        for (size_t v = 0; v < 6; v++)
            scalar_set(layout, table, (size_t)frame->wall_start[face] + v * count + i,
                       values[v] * options->units.dt / options->units.dx);
    }
    return STATUS_OK;
}

Status tables_create_walls(Solver *solver, Slab *slab) {
    const Layout *layout = &solver->plan.layout;
    const Ghosts ghosts = ghosts_of(solver);
    Frame *frame = &slab->frame;
    const bool ends[2] = {frame->first_plane == 0,
                          frame->first_plane + frame->planes == frame->all_planes};
    int total = 0;
    for (int face = 0; face < FACE_COUNT; face++) {
        if (!layout->walls[face / 2] || (face / 2 == ALONG_S && !ends[face % 2]))
            continue;
        frame->wall_bits[face] = ghosts_wall_bits(&ghosts, face);
        frame->wall_start[face] = total;
        frame->wall_nodes[face] = (int)blueprint_face_nodes(layout, face, frame->planes);
        total += 6 * frame->wall_nodes[face];
    }
    const size_t bytes = (size_t)(total + MARGIN) * layout->scalar_size;
    void *table = memory_new(bytes, 1);
    Status status = STATUS_OK;
    for (int face = 0; face < FACE_COUNT && status == STATUS_OK; face++)
        if (solver->options.wall_values && frame->wall_nodes[face])
            status = fill_wall(solver, frame, face, table);
    slab->wall_values = buffer_create(&solver->work, bytes, table);
    free(table);
    return status;
}
