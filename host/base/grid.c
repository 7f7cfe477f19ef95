#include "base/grid.h"

#include "base/integers.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

static void place_axis(const GridOptions *options, int axis, Grid *grid) {
    const bool used = axis < options->dimensions;
    const int n = used ? options->n[axis] : 1;
    const double *given = used ? options->width[axis] : NULL;
    const double spacing = options->hexagonal && axis == 1 ? sqrt(0.75) : 1;
    const double cell = used ? options->dx * spacing : 1;
    grid->n[axis] = n;
    grid->periodic[axis] = !used || !options->walls[axis];
    grid->stretched[axis] = given != NULL;
    grid->origin[axis] = used ? options->origin[axis] : 0;
    double *position = grid->position[axis] = memory_new((size_t)n, sizeof(double));
    double *width = grid->width[axis] = memory_new((size_t)n, sizeof(double));

    const double first = given ? given[0] : cell;
    /* Between walls along x, the two kinds of hexagonal row straddle the centres of the cells. */
    const double straddle = options->hexagonal && axis == 0 ? cell / 4 : 0;
    const double shift = grid->periodic[axis] ? first / 2 : straddle;
    double edge = 0;
    for (int i = 0; i < n; i++) {
        width[i] = given ? given[i] : cell;
        position[i] = grid->origin[axis] + (edge + (width[i] / 2 - shift));
        edge = given ? edge + width[i] : (i + 1) * cell;
    }
    grid->size[axis] = edge;
}

void grid_create(const GridOptions *options, Grid *grid) {
    *grid = (Grid){
        .dimensions = options->dimensions, .hexagonal = options->hexagonal, .dx = options->dx};
    for (int axis = 0; axis < 3; axis++)
        place_axis(options, axis, grid);
}

void grid_free(Grid *grid) {
    for (int axis = 0; axis < 3; axis++) {
        free(grid->position[axis]);
        free(grid->width[axis]);
    }
    *grid = (Grid){0};
}

size_t grid_nodes(const Grid *grid) {
    return (size_t)grid->n[0] * (size_t)grid->n[1] * (size_t)grid->n[2];
}

void grid_index(const Grid *grid, size_t node, int index[3]) {
    for (int axis = 0; axis < 3; axis++) {
        index[axis] = (int)(node % (size_t)grid->n[axis]);
        node /= (size_t)grid->n[axis];
    }
}

size_t grid_node(const Grid *grid, const int index[3]) {
    const size_t row = (size_t)index[2] * (size_t)grid->n[1] + (size_t)index[1];
    return row * (size_t)grid->n[0] + (size_t)index[0];
}

double grid_cell_volume(const Grid *grid, size_t node) {
    int index[3];
    grid_index(grid, node, index);
    return grid->width[0][index[0]] * grid->width[1][index[1]] * grid->width[2][index[2]];
}

size_t grid_beside(const Grid *grid, size_t node, const int offset[3]) {
    int index[3];
    grid_index(grid, node, index);
    for (int axis = 0; axis < 3; axis++) {
        const int n = grid->n[axis], moved = index[axis] + offset[axis];
        index[axis] = grid->periodic[axis] ? (moved % n + n) % n : int_clamp(moved, 0, n - 1);
    }
    return grid_node(grid, index);
}

static double row_shift(const Grid *grid, int row) {
    return grid->hexagonal && row % 2 ? grid->dx / 2 : 0;
}

void grid_point(const Grid *grid, size_t node, double point[3]) {
    int index[3];
    grid_index(grid, node, index);
    for (int axis = 0; axis < 3; axis++)
        point[axis] = grid->position[axis][index[axis]];
    point[0] += row_shift(grid, index[1]);
}

static int nearest_along(const Grid *grid, int axis, double coordinate) {
    int best = 0;
    double least = INFINITY;
    for (int i = 0; i < grid->n[axis]; i++) {
        const double offset = coordinate - grid->position[axis][i];
        const double distance =
            fabs(grid->periodic[axis] ? remainder(offset, grid->size[axis]) : offset);
        if (distance < least) {
            least = distance;
            best = i;
        }
    }
    return best;
}

size_t grid_nearest(const Grid *grid, const double point[3]) {
    const int k = nearest_along(grid, 2, point[2]);
    const int j = nearest_along(grid, 1, point[1]);
    const int i = nearest_along(grid, 0, point[0] - row_shift(grid, j));
    return grid_node(grid, (const int[]){i, j, k});
}

bool grid_has_walls(const Grid *grid) {
    return !(grid->periodic[0] && grid->periodic[1] && grid->periodic[2]);
}

bool grid_is_stretched(const Grid *grid) {
    return grid->stretched[0] || grid->stretched[1] || grid->stretched[2];
}

bool grid_is_spectral(const Grid *grid) {
    return !grid_has_walls(grid) && !grid_is_stretched(grid);
}
