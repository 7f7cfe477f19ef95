/* What each node of a wall imposes. */
#include "solver/faces/faces.h"
#include "solver/internal.h"
#include "solver/solids/cuts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* u and B where the grid face `face` meets the node's line, in the case's units. */
static Status values_at(const SolverOptions *options, int face, size_t node, double values[6]) {
    double point[3];
    faces_point(options->grid, face, node, point);
    memset(values, 0, 6 * sizeof(double));
    TRY(options->wall_values(options->wall_context, face, node, point, values, values + 3));
    if (solids_body(options->solids, node))
        memset(values, 0, 3 * sizeof(double));
    return STATUS_OK;
}

/* The wall's values at the nodes before and after one, or at itself where a wall comes first. */
typedef struct {
    double values[2][6];
    bool exists[2], is_fluid[2]; /* there is fluid beyond an open face too */
    double distance;
} Beside;

static Status look_beside(const SolverOptions *options, int face, size_t node, int axis,
                          Beside *beside) {
    const Grid *grid = options->grid;
    const int n = grid->n[axis];

    int index[3];
    grid_index(grid, node, index);
    *beside = (Beside){0};
    for (int side = 0; side < 2; side++) {
        const int own = index[axis], next = own + 2 * side - 1;
        beside->exists[side] = grid->periodic[axis] || (next >= 0 && next < n);
        const int other = beside->exists[side] ? (next + n) % n : own;
        int at[3] = {index[0], index[1], index[2]};
        at[axis] = other;
        const size_t neighbour = grid_node(grid, at);
        beside->is_fluid[side] = beside->exists[side]
                                     ? !solids_body(options->solids, neighbour)
                                     : wall_is_open(options->walls[2 * axis + side].velocity);
        TRY(values_at(options, face, neighbour, beside->values[side]));
        if (beside->exists[side])
            beside->distance += (grid->width[axis][own] + grid->width[axis][other]) / 2;
    }
    return STATUS_OK;
}

static double field_slope(const Beside *beside, int component) {
    const double rise =
        beside->values[1][WALL_B + component] - beside->values[0][WALL_B + component];
    return beside->distance > 0 ? rise / beside->distance : 0;
}

/* Of the flow beside a moving wall, a layer a sixth of a cell thick is carried by no link. Two
 * neighbours trade it through the terms of their diagonal links, which meet the wall between them.
 * A node's links all see its own piece of wall, so the rest of the trade is an inflow, a speed.
 * None crosses an edge, but for that of an open face. Along a stretched axis the stencil carries
 * the layer itself. */
static Status add_trade(const SolverOptions *options, int face, size_t node,
                        double values[WALL_VALUES]) {
    const Grid *grid = options->grid;
    const int normal = face / 2;
    const double thickness = 1 / (6 * faces_depth(grid, face));
    for (int axis = 0; axis < grid->dimensions; axis++) {
        if (axis == normal || grid->stretched[axis])
            continue;
        Beside beside;
        TRY(look_beside(options, face, node, axis, &beside));
        for (int side = 0; side < 2; side++) {
            if (!beside.is_fluid[side])
                continue;
            const double own = values[WALL_U + axis];
            const double between = (own + beside.values[side][WALL_U + axis]) / 2;
            const double mass = (side ? -1 : 1) * (1 + options->reference.excess) * thickness;
            values[WALL_INFLOW] += mass * (between - own);
            values[WALL_SOURCE] += mass * between;
        }
    }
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
    for (int axis = 0; axis < 3 && kind != WALL_FIXED && kind != WALL_OPEN; axis++) {
        if (axis == normal || axis >= options->grid->dimensions)
            continue;
        Beside beside;
        TRY(look_beside(options, face, node, axis, &beside));
        if (kind == WALL_CONDUCTING)
            field[axis] = inward * field_slope(&beside, normal);
        else
            field[normal] -= inward * field_slope(&beside, axis);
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

static Status fill_node(const Solver *solver, int face, size_t node, double *values) {
    const SolverOptions *options = &solver->options;
    const bool active = faces_is_active(options, face);
    TRY(values_at(options, face, node, values));
    if (options->walls[face].velocity == WALL_MOVING && !active &&
        !solids_body(options->solids, node))
        TRY(add_trade(options, face, node, values));
    if (options->drives[face].start_steps > 0)
        values[WALL_U + face / 2] = 0;
    for (int axis = 0; axis < 3; axis++) {
        values[WALL_U + axis] -= options->reference.velocity[axis];
        values[WALL_B + axis] -= options->reference.magnetic[axis];
    }
    TRY(set_free_slopes(options, face, node, values + WALL_B));
    if (ghosts_states_are_combined(solver->blueprint.layout.kinetics))
        TRY(refuse_slopes(options, face, values + WALL_B));
    for (int v = 0; v < WALL_VALUES; v++)
        values[v] = values[v] * options->units.dt / options->units.dx;
    if (active)
        faces_fill(options, face, node, values);
    return options->scheme->choice.temperature ? faces_fill_thermal(options, face, node, values)
                                               : STATUS_OK;
}

static Status fill_wall(const Solver *solver, Frame *frame, int face, void *table) {
    const Layout *layout = &solver->blueprint.layout;
    const size_t nodes = blueprint_face_nodes(layout, face, frame->planes);
    const size_t count = (size_t)frame->wall_values[face], length = layout_face_row(layout, face);
    double *values = memory_new(count, sizeof *values);
    bool plain = count == WALL_VALUES && !(frame->wall_bits[face] & WALL_READS_NODE);
    Status status = STATUS_OK;
    for (size_t i = 0; i < nodes && status == STATUS_OK; i++) {
        memset(values, 0, count * sizeof *values);
        status = fill_node(solver, faces_of_grid(layout, face), faces_node(frame, face, i), values);
        for (size_t v = 0; v < count; v++) {
            plain &= values[v] == 0;
            scalar_set(layout, table,
                       (size_t)frame->wall_start[face] + (i / length * count + v) * length +
                           i % length,
                       values[v]);
        }
    }
    frame->wall_bits[face] |= plain * WALL_IS_PLAIN;
    free(values);
    return status;
}

Status walls_create(Solver *solver, Slab *slab) {
    const Layout *layout = &solver->blueprint.layout;
    const Ghosts ghosts = tables_ghosts(solver);
    Frame *frame = &slab->frame;
    const bool ends[2] = {frame->first_plane == 0,
                          frame->first_plane + frame->planes == frame->all_planes};
    int total = 0;
    for (int face = 0; face < FACE_COUNT; face++) {
        if (!layout->walls[face / 2] || (face / 2 == ALONG_S && !ends[face % 2]))
            continue;
        frame->wall_bits[face] = ghosts_wall_bits(&ghosts, face) |
                                 faces_bits(&solver->options, faces_of_grid(layout, face));
        frame->wall_start[face] = total;
        frame->wall_values[face] = layout->face_values[face];
        const size_t nodes = blueprint_face_nodes(layout, face, frame->planes);
        total += frame->wall_values[face] * (int)nodes;
        if (frame->wall_bits[face] & WALL_IS_ACTIVE)
            slab->memory_count[MEMORY_FACES + face] = FACE_MEMORY * nodes;
        if (solver->options.scheme->choice.temperature)
            slab->memory_count[MEMORY_HEAT + face] = HEAT_MEMORY * nodes;
        if (frame->wall_bits[face] & WALL_IS_OPEN)
            slab->memory_count[MEMORY_SENT + face] =
                (size_t)cuts_fluid_channels(layout->kinetics) * nodes;
    }
    const size_t bytes = (size_t)(total + MARGIN) * layout->scalar_size;
    void *table = memory_new(bytes, 1);
    Status status = STATUS_OK;
    for (int face = 0; face < FACE_COUNT && status == STATUS_OK; face++)
        if (solver->options.wall_values && frame->wall_values[face])
            status = fill_wall(solver, frame, face, table);
    slab->wall_values = buffer_create(&solver->work, bytes, table);
    free(table);
    return status;
}
