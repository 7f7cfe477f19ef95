/* The weights and metrics of a grid's axes, in lattice units. */
#ifndef ALFVEN_SOLVER_AXES_H
#define ALFVEN_SOLVER_AXES_H

#include "base/grid.h"
#include "kernels/records.h"

/* What node i takes from nodes i − 1, i and i + 1, of a population that heads up (1) or down (−1)
 * a stretched axis. */
void axes_weights(const Grid *grid, int axis, int i, int heading, double weights[3]);
/* The axis table's values for node i. */
void axes_columns(const Grid *grid, int axis, int i, double columns[AXIS_COLUMNS]);
/* The distance between nodes at a wall, to fourth order. */
double axes_wall_spacing(const Grid *grid, int face);

#endif
