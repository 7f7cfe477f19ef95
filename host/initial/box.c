/* Where the nodes of initial.file lie, and whether its box is the case's. */
#include "initial/file.h"

#include "base/log.h"
#include "base/memory.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Takes an axis' box from `from`, with the nodes at `position`, or evenly spread for NULL. */
static void set_axis(Grid *grid, int axis, const Grid *from, const double *position) {
    const int n = grid->n[axis];
    grid->periodic[axis] = from->periodic[axis];
    grid->origin[axis] = from->origin[axis];
    grid->size[axis] = from->size[axis];
    const double cell = grid->size[axis] / n, first = grid->periodic[axis] ? 0 : 0.5;
    for (int i = 0; i < n; i++)
        grid->position[axis][i] = position ? position[i] : grid->origin[axis] + (i + first) * cell;
    if (axis == 0)
        grid->dx = cell;
}

/* Whether the file's nodes are those of `grid`, but for rounding to single precision. */
static bool has_nodes_of(const SnapshotFacts *facts, const Grid *grid, int axis) {
    const double *position = facts->position[axis];
    bool same = facts->n[axis] == grid->n[axis];
    for (int i = 0; same && position && i < grid->n[axis]; i++)
        same = fabs(position[i] - grid->position[axis][i]) < 1e-3 * grid->width[axis][i];
    return same;
}

/* For nodes that come without their box. It is the case's if they fill that, in any usual way:
 * at the centres of cells, at their low ends, or at both ends. Otherwise it is estimated. */
static void infer_box(Grid *grid, int axis) {
    const int n = grid->n[axis];
    const double *x = grid->position[axis], gaps[] = {x[1] - x[0], x[n - 1] - x[n - 2]};
    const double span = x[n - 1] - x[0], cell = (gaps[0] + gaps[1]) / 2;
    const double rest = (grid->size[axis] - span) / cell;
    const double lead = (x[0] - grid->origin[axis]) / gaps[0];
    const double trail = (rest * cell - lead * gaps[0]) / gaps[1];
    const bool even = fabs(span / (n - 1) - gaps[0]) + fabs(gaps[1] - gaps[0]) < 1e-3 * cell;
    const bool both_ends = fabs(rest) < 0.01;
    const bool fills = both_ends || fabs(rest - 1) < (even ? 0.01 : 0.5);
    if (both_ends)
        grid->periodic[axis] = false;
    if (!fills)
        grid->size[axis] = span + cell;
    if (lead < -0.01 || lead > 1.01 || (fills && trail < -0.01))
        grid->origin[axis] = x[0] - (grid->periodic[axis] || both_ends ? 0 : gaps[0] / 2);
}

static void place_axis(const Case *c, int axis, InitialFile *file) {
    const SnapshotFacts *facts = file->facts;
    const Grid *own = &c->grid, *recorded = file->recorded ? &file->recorded->grid : NULL;
    if (facts->n[axis] == 1) {
        set_axis(&file->grid, axis, own, NULL);
    } else if (recorded && has_nodes_of(facts, recorded, axis)) {
        set_axis(&file->grid, axis, recorded, recorded->position[axis]);
    } else if (has_nodes_of(facts, own, axis)) {
        set_axis(&file->grid, axis, own, own->position[axis]);
    } else {
        set_axis(&file->grid, axis, own, facts->position[axis]);
        infer_box(&file->grid, axis);
    }
}

/* Of one field: its greatest change along an axis, and its extremes. */
typedef struct {
    double change, low, high;
} Variation;

static Status measure_variation(InitialFile *file, Field field, int components, int axis,
                                Variation *variation) {
    const Grid *grid = &file->grid;
    const FieldSource source = snapshot_reader_fields(file->reader, grid);
    const size_t nx = (size_t)grid->n[0];
    double *block = memory_new(2 * nx * (size_t)components, sizeof *block);
    double *row[FIELD_COUNT] = {0}, *base[FIELD_COUNT] = {0};
    for (size_t c = 0; c < (size_t)components; c++) {
        row[field + c] = block + 2 * c * nx;
        base[field + c] = row[field + c] + nx;
    }
    *variation = (Variation){.low = INFINITY, .high = -INFINITY};
    Status status = STATUS_OK;
    for (size_t first = 0; first < grid_nodes(grid) && status == STATUS_OK; first += nx) {
        int at[3];
        grid_index(grid, first, at);
        at[axis] = 0;
        status = source.read(source.context, first, nx, row);
        if (status == STATUS_OK)
            status = source.read(source.context, grid_node(grid, at), nx, base);
        for (int f = (int)field; f < (int)field + components; f++)
            for (size_t i = 0; i < nx; i++) {
                variation->change =
                    fmax(variation->change, fabs(row[f][i] - base[f][axis ? i : 0]));
                variation->low = fmin(variation->low, row[f][i]);
                variation->high = fmax(variation->high, row[f][i]);
            }
    }
    free(block);
    return status;
}

/* Whether the fields are the same all along an axis, so that its length does not matter. A
 * temperature's zero means nothing, so it is judged by its range, down to its rounding. */
static Status is_uniform_along(InitialFile *file, int axis, bool *uniform) {
    static const struct {
        Field field;
        int components;
    } fields[] = {
        {FIELD_DENSITY, 1}, {FIELD_VELOCITY, 3}, {FIELD_MAGNETIC, 3}, {FIELD_TEMPERATURE, 1}};
    *uniform = true;
    for (size_t i = 0; i < COUNT_OF(fields) && *uniform; i++) {
        const bool is_temperature = fields[i].field == FIELD_TEMPERATURE;
        if (is_temperature && !file->gives_temperature)
            continue;
        Variation found;
        TRY(measure_variation(file, fields[i].field, fields[i].components, axis, &found));
        const double peak = fmax(-found.low, found.high);
        *uniform =
            found.change <=
            (is_temperature ? 1e-5 * (found.high - found.low) + FLT_EPSILON * peak : 1e-5 * peak);
    }
    return STATUS_OK;
}

static Status compare_boxes(const Case *c, int axis, InitialFile *file) {
    const Grid *own = &c->grid, *grid = &file->grid;
    const double size = grid->size[axis], origin = grid->origin[axis];
    double leeway = 2e-5 * size;
    /* Hexagonal rows miss the height of their box by up to a row. */
    if (axis == 1)
        leeway += grid->hexagonal * size / grid->n[1] + own->hexagonal * own->width[1][0];
    const bool same_size = fabs(size - own->size[axis]) <= leeway;
    if (same_size && fabs(origin - own->origin[axis]) <= leeway)
        return STATUS_OK;
    bool uniform = false;
    TRY(is_uniform_along(file, axis, &uniform));
    if (uniform)
        return STATUS_OK;
    if (own->n[axis] == 1)
        return FAIL(STATUS_USAGE,
                    "the fields in the snapshot %s vary along %c, where the case's grid has %s. "
                    "Give the case that axis, or write a slice of the file.",
                    c->initial.file, "xyz"[axis],
                    axis < own -> dimensions ? "one node" : "no axis");
    if (!same_size)
        return FAIL(STATUS_USAGE,
                    "the snapshot %s is of another box: along %c it spans %.6g to %.6g, and the "
                    "case %.6g to %.6g. Set domain.size and domain.origin to match.%s",
                    c->initial.file, "xyz"[axis], origin, origin + size, own->origin[axis],
                    own->origin[axis] + own->size[axis],
                    file->recorded ? ""
                                   : " If the file's datasets x, y and z are not the positions of "
                                     "its nodes, remove them.");
    file->moved = true;
    log_warning("%s: initial.file is of another box: along %c it starts at %.6g, and domain.origin "
                "is %.6g. Its fields are moved into the case's box.",
                c->source, "xyz"[axis], origin, own -> origin[axis]);
    return STATUS_OK;
}

/* Nodes without positions are taken for a uniform grid of the box only if that makes their cells
 * cubic. Most other shapes are mistakes, such as axes in the wrong order. */
static Status check_shape(const Case *c, const SnapshotFacts *facts) {
    const Grid *grid = &c->grid;
    bool placed = true, cubic = true, any_position = false;
    double cell = NAN;
    for (int axis = 0; axis < 3; axis++) {
        const int n = facts->n[axis];
        any_position = any_position || facts->position[axis];
        placed = placed && (facts->position[axis] || n == grid->n[axis] ||
                            (n == 1 && axis == 2 && any_position));
        if (n > 1 && isnan(cell))
            cell = grid->size[axis] / n;
        cubic = cubic && (n > 1) == (grid->n[axis] > 1) &&
                (n == 1 || fabs(grid->size[axis] / n / cell - 1) < 1e-4);
    }
    if (placed || cubic)
        return STATUS_OK;
    return FAIL(STATUS_USAGE,
                "in the snapshot %s, %s, which is %d x %d x %d nodes, as the order is (%sny, nx). "
                "This grid has %d x %d x %d. Write the file in that shape, or add the positions of "
                "its nodes as the datasets x, y and z, so that it can be interpolated.",
                c->initial.file, facts->shape, facts->n[0], facts->n[1], facts->n[2],
                grid->dimensions == 3 ? "nz, " : "", grid->n[0], grid->n[1], grid->n[2]);
}

Status initial_file_place(const Case *c, bool lenient, InitialFile *file) {
    const SnapshotFacts *facts = file->facts;
    const Grid *own = &c->grid;
    const bool same_shape = memcmp(facts->n, own->n, sizeof own->n) == 0;
    TRY(check_shape(c, facts));
    Grid *grid = &file->grid;
    grid->dimensions = own->dimensions;
    grid->hexagonal = facts->hexagonal || (own->hexagonal && same_shape && !facts->ours);
    for (int axis = 0; axis < 3; axis++) {
        grid->n[axis] = facts->n[axis];
        grid->position[axis] = memory_new((size_t)facts->n[axis], sizeof(double));
        place_axis(c, axis, file);
    }
    for (int axis = 0; axis < 3; axis++) {
        const Status status = compare_boxes(c, axis, file);
        if (status != STATUS_OK && !(lenient && same_shape))
            return status;
        if (status != STATUS_OK)
            set_axis(grid, axis, own, own->position[axis]);
    }
    return STATUS_OK;
}
