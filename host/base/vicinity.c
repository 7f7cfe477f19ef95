#include "base/vicinity.h"

#include "base/integers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In cells: how well the clearances place a curved surface. */
#define SURFACE_DOUBT 0.1

/* False beyond a wall, and along an axis of one node. */
static bool step_along(const Grid *grid, int axis, int index, int steps, int *reached) {
    const int n = grid->n[axis];
    *reached = ((index + steps) % n + n) % n;
    return *reached == index + steps || (grid->periodic[axis] && n > 1);
}

static bool step_from(const Grid *grid, const int index[3], const int steps[3], size_t *node) {
    *node = 0;
    for (int axis = 2, reached = 0; axis >= 0; axis--) {
        if (!step_along(grid, axis, index[axis], steps[axis], &reached))
            return false;
        *node = *node * (size_t)grid->n[axis] + (size_t)reached;
    }
    return true;
}

static double length_of(double x, double y, double z) {
    return sqrt(x * x + y * y + z * z);
}

double vicinity_clearance(const Solids *solids, const Grid *grid, size_t node) {
    const bool inside = solids_body(solids, node) > 0;
    int index[3];
    grid_index(grid, node, index);
    double least = FAR_FROM_SURFACES;
    for (int code = 0; code < 27; code++) {
        const int out[3] = {code % 3 - 1, code / 3 % 3 - 1, code / 9 - 1};
        size_t other = 0;
        if (!step_from(grid, index, out, &other) || (solids_body(solids, other) > 0) == inside)
            continue;
        const double share =
            inside ? 1 - solids_distance(solids, other, (int[]){-out[0], -out[1], -out[2]})
                   : solids_distance(solids, node, out);
        least = fmin(least, share * length_of(out[0], out[1], out[2]));
    }
    return inside ? -least : least;
}

/* The block of nodes round the one that is nearest to a point. */
typedef struct {
    const Solids *solids;
    const Grid *grid;
    int centre[3];
    double offset[3][VICINITY_SIDE]; /* NAN where there is no node */
} Block;

static void lay_axis(Block *block, int axis, double coordinate) {
    const Grid *grid = block->grid;
    const int centre = block->centre[axis], n = grid->n[axis];
    const double size = grid->size[axis], *position = grid->position[axis];
    const double apart = position[centre] - coordinate;
    const double first = n == 1 ? 0 : grid->periodic[axis] ? remainder(apart, size) : apart;
    for (int steps = -VICINITY_REACH, index = 0; steps <= VICINITY_REACH; steps++) {
        const bool exists = step_along(grid, axis, centre, steps, &index);
        const double laps = (double)(centre + steps - index) / n;
        block->offset[axis][VICINITY_REACH + steps] =
            exists ? (first + position[index] + laps * size - position[centre]) /
                         grid->width[axis][centre]
                   : NAN;
    }
}

static double offset_of(const Block *block, const int steps[3], int axis) {
    return block->offset[axis][VICINITY_REACH + steps[axis]];
}

/* -1 where there is no node. */
static int body_at(const Block *block, const int steps[3]) {
    size_t node = 0;
    return step_from(block->grid, block->centre, steps, &node) ? solids_body(block->solids, node)
                                                               : -1;
}

/* Linear between the corners of the point's cell. */
static double clearance_of_point(const Block *block) {
    double sum = 0;
    for (int corner = 0; corner < 8; corner++) {
        int steps[3];
        double weight = 1;
        for (int axis = 0; axis < 3; axis++) {
            const double *offset = block->offset[axis] + VICINITY_REACH;
            const int side = offset[0] > 0 ? -1 : 1;
            const double far = isnan(offset[side]) ? 0 : offset[0] / (offset[0] - offset[side]);
            steps[axis] = corner >> axis & 1 ? side : 0;
            weight *= steps[axis] ? far : 1 - far;
        }
        size_t node = 0;
        if (weight > 0 && step_from(block->grid, block->centre, steps, &node))
            sum += weight * vicinity_clearance(block->solids, block->grid, node);
    }
    return sum;
}

/* Leaves `nearest` alone if no neighbour of the centre is on that side. */
static void find_nearest(const Block *block, bool solid, int nearest[3]) {
    double least = INFINITY;
    for (int code = 0; code < 27; code++) {
        const int steps[3] = {code % 3 - 1, code / 3 % 3 - 1, code / 9 - 1};
        const int body = body_at(block, steps);
        const double distance = length_of(offset_of(block, steps, 0), offset_of(block, steps, 1),
                                          offset_of(block, steps, 2));
        if (body >= 0 && (body > 0) == solid && distance < least) {
            least = distance;
            memcpy(nearest, steps, sizeof steps);
        }
    }
}

/* Whether the straight way between two nodes stays within a body, or within the fluid. */
static bool is_in_sight(const Block *block, const int from[3], const int to[3], int body) {
    int length = 0;
    for (int axis = 0; axis < 3; axis++)
        length = int_max(length, abs(to[axis] - from[axis]));
    for (int i = 1; i <= length; i++) {
        int steps[3];
        for (int axis = 0; axis < 3; axis++)
            steps[axis] = from[axis] + (int)lround((double)(to[axis] - from[axis]) * i / length);
        if (body_at(block, steps) != body)
            return false;
    }
    return length > 0;
}

static void add_node(const Block *block, const int steps[3], Vicinity *vicinity) {
    step_from(block->grid, block->centre, steps, &vicinity->nodes[vicinity->count]);
    for (int axis = 0; axis < 3; axis++)
        vicinity->offsets[vicinity->count][axis] = offset_of(block, steps, axis);
    vicinity->count++;
}

void vicinity_find(const Solids *solids, const Grid *grid, const double point[3],
                   Vicinity *vicinity) {
    Block block = {.solids = solids, .grid = grid};
    grid_index(grid, grid_nearest(grid, point), block.centre);
    for (int axis = 0; axis < 3; axis++)
        lay_axis(&block, axis, point[axis]);
    int nearest[3] = {0};
    find_nearest(&block, clearance_of_point(&block) < -SURFACE_DOUBT, nearest);
    vicinity->body = body_at(&block, nearest);
    vicinity->count = 0;
    add_node(&block, nearest, vicinity);
    for (int code = 0; code < VICINITY_NODES; code++) {
        const int steps[3] = {code % VICINITY_SIDE - VICINITY_REACH,
                              code / VICINITY_SIDE % VICINITY_SIDE - VICINITY_REACH,
                              code / VICINITY_SIDE / VICINITY_SIDE - VICINITY_REACH};
        if (is_in_sight(&block, nearest, steps, vicinity->body))
            add_node(&block, steps, vicinity);
    }
}
