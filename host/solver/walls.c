/* What each node of a wall imposes. */
#include "solver/internal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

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

/* u and B where the grid face `face` meets the node's line, in the case's units. */
static Status values_at(const SolverOptions *options, int face, size_t node, double values[6]) {
    const int axis = face / 2;
    double point[3];
    grid_point(options->grid, node, point);
    point[axis] = options->grid->origin[axis] + face % 2 * options->grid->size[axis];
    memset(values, 0, 6 * sizeof(double));
    return options->wall_values(options->wall_context, face, node, point, values, values + 3);
}

/* The derivative along `axis` of the wall's field, between the nodes on either side. */
static Status slope_along(const SolverOptions *options, int face, size_t node, int axis,
                          double slope[3]) {
    const Grid *grid = options->grid;
    const int n = grid->n[axis];
    const size_t stride = (size_t)(axis > 0 ? grid->n[0] : 1) * (size_t)(axis > 1 ? grid->n[1] : 1);
    int index[3];
    grid_index(grid, node, index);
    double ends[2][6], distance = 0;
    for (int side = 0; side < 2; side++) {
        const int own = index[axis], next = own + 2 * side - 1;
        const bool exists = grid->periodic[axis] || (next >= 0 && next < n);
        const int other = exists ? (next + n) % n : own;
        TRY(values_at(options, face, node - (size_t)own * stride + (size_t)other * stride,
                      ends[side]));
        distance += exists ? (grid->width[axis][own] + grid->width[axis][other]) / 2 : 0;
    }
    for (int component = 0; component < 3; component++)
        slope[component] =
            distance > 0 ? (ends[1][3 + component] - ends[0][3 + component]) / distance : 0;
    return STATUS_OK;
}

/* Replaces the components that the wall leaves free by their change over a lattice unit inwards.
 * At a conductor no current flows along the wall, so ∂n Bt = ∂t Bn; at a pseudo-vacuum wall the
 * field stays solenoidal, so ∂n Bn = −∂t Bt. */
static Status set_free_slopes(const SolverOptions *options, int face, size_t node,
                              double field[3]) {
    const MagneticWall kind = options->walls[face].magnetic;
    const int normal = face / 2;
    const double inward = (face % 2 ? -1 : 1) * options->grid->dx;
    if (kind == WALL_PSEUDO_VACUUM)
        field[normal] = 0;
    for (int axis = 0; axis < options->grid->dimensions && kind != WALL_FIXED; axis++) {
        double slope[3];
        if (axis == normal)
            continue;
        TRY(slope_along(options, face, node, axis, slope));
        if (kind == WALL_CONDUCTING)
            field[axis] = inward * slope[normal];
        else
            field[normal] -= inward * slope[axis];
    }
    return STATUS_OK;
}

/* Populations that carry both fields have no link to add a slope to. */
static Status refuse_slopes(const SolverOptions *options, int face, const double field[3]) {
    const MagneticWall kind = options->walls[face].magnetic;
    const double slope = field[kind == WALL_CONDUCTING ? face / 2 == 0 : face / 2];
    if (kind == WALL_FIXED || fabs(slope) * options->units.dt / options->units.dx < 1e-7)
        return STATUS_OK;
    return FAIL(
        STATUS_USAGE,
        "boundaries.%c%c: with the %s model, the %s field must be uniform along a %s wall. Make "
        "the wall \"fixed\", or choose the vector model.",
        "xyz"[face / 2], "-+"[face % 2], options -> scheme -> choice.model,
        kind == WALL_CONDUCTING ? "normal" : "tangential",
        kind == WALL_CONDUCTING ? "conducting" : "pseudo-vacuum");
}

static Status fill_wall(const Solver *solver, const Frame *frame, int face, void *table) {
    const SolverOptions *options = &solver->options;
    const Layout *layout = &solver->plan.layout;
    const int grid_face = 2 * layout->axis[face / 2] + face % 2;
    const size_t count = (size_t)frame->wall_nodes[face];
    for (size_t i = 0; i < count; i++) {
        const size_t node = face_node(frame, face, i);
        double values[6];
        TRY(values_at(options, grid_face, node, values));
        for (int axis = 0; axis < 3; axis++) {
            values[axis] -= options->reference.velocity[axis];
            values[3 + axis] -= options->reference.magnetic[axis];
        }
        TRY(set_free_slopes(options, grid_face, node, values + 3));
        if (ghosts_states_are_combined(layout->kinetics))
            TRY(refuse_slopes(options, grid_face, values + 3));
        for (size_t v = 0; v < 6; v++)
            scalar_set(layout, table, (size_t)frame->wall_start[face] + v * count + i,
                       values[v] * options->units.dt / options->units.dx);
    }
    return STATUS_OK;
}

Status walls_create(Solver *solver, Slab *slab) {
    const Layout *layout = &solver->plan.layout;
    const Ghosts ghosts = tables_ghosts(solver);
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
