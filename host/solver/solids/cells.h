/* What the solids make of a cell: the host's side of kernels/cells.cl. */
#ifndef ALFVEN_SOLVER_CELLS_H
#define ALFVEN_SOLVER_CELLS_H

#include "solver/solids/surroundings.h"

/* The place of the mover's number among a cell's values, and how many values there are. */
int cells_mover_place(const SolverOptions *options);
int cells_value_count(const SolverOptions *options);

/* These expect zeros in `values`. A clear cell has no solid near it. */
void cells_clear(const SolverOptions *options, double *values);
/* Of node x of the row. A cut node's CELL_BODY is left to the caller. */
void cells_describe(const SolverOptions *options, Surroundings *around, int x, double *values);

#endif
