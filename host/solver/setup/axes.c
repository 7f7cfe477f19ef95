#include "solver/setup/axes.h"

#include "base/integers.h"

#include <math.h>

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

double axes_wall_spacing(const Grid *grid, int face) {
    const int axis = face / 2, i = face % 2 ? grid->n[axis] : 0;
    const double near = extended_position(grid, axis, i) - extended_position(grid, axis, i - 1);
    const double far = extended_position(grid, axis, i + 1) - extended_position(grid, axis, i - 2);
    return (27 * near - far) / (24 * grid->dx);
}

/* The Lax-Wendroff scheme, as the difference of what crosses the two faces of the cell. So what one
 * cell loses the next gains, and a cell of the least width passes on all that it holds. */
void axes_weights(const Grid *grid, int axis, int i, int heading, double weights[3]) {
    const double width = grid->width[axis][i] / grid->dx;
    for (int side = -1; side <= 1; side += 2) {
        const double distance =
            fabs(mirrored_position(grid, axis, i + side) - grid->position[axis][i]) / grid->dx;
        weights[1 + side] = (1 - side * heading * width) / (2 * distance * width);
    }
    weights[1] = 1 - weights[0] - weights[2];
}

void axes_columns(const Grid *grid, int axis, int i, double columns[AXIS_COLUMNS]) {
    axes_weights(grid, axis, i, 1, columns + AXIS_WEIGHTS);
    axes_weights(grid, axis, i, -1, columns + AXIS_WEIGHTS + 3);
    columns[AXIS_CENTRAL] =
        grid->dx / (mirrored_position(grid, axis, i + 1) - mirrored_position(grid, axis, i - 1));
    const double near = extended_position(grid, axis, i + 1) - extended_position(grid, axis, i - 1);
    const double far = extended_position(grid, axis, i + 2) - extended_position(grid, axis, i - 2);
    columns[AXIS_METRIC] = 12 * grid->dx / (8 * near - far);
    columns[AXIS_WIDTH] = grid->width[axis][i] * grid->n[axis] / grid->size[axis];
}
