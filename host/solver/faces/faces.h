/* Active faces: inlets, open faces and walls that move in time. The host's side of
 * kernels/faces.cl. A face is numbered by the grid's axes here, unless it is called a memory face.
 */
#ifndef ALFVEN_SOLVER_FACES_H
#define ALFVEN_SOLVER_FACES_H

#include "solver/setup/layout.h"

bool faces_is_active(const SolverOptions *options, int face);
bool faces_any_active(const SolverOptions *options);
bool faces_any_open(const SolverOptions *options);
/* Those of the WALL_ bits that follow from its drive. */
int faces_bits(const SolverOptions *options, int face);

/* For each node, in the walls' table. */
int faces_value_count(const SolverOptions *options, int face);
/* Fill those of an active face, and those of a temperature, in lattice units. */
void faces_fill(const SolverOptions *options, int face, size_t node, double *values);
Status faces_fill_thermal(const SolverOptions *options, int face, size_t node, double *values);

static inline int faces_of_grid(const Layout *layout, int memory_face) {
    return 2 * layout->axis[memory_face / 2] + memory_face % 2;
}

/* Node `index` of a memory face of the slab, numbered in the whole grid. */
size_t faces_node(const Frame *frame, int memory_face, size_t index);
/* The point of the face that is nearest to a node. */
void faces_point(const Grid *grid, int face, size_t node, double point[3]);
/* The depth of its cells, in lattice units. */
double faces_depth(const Grid *grid, int face);

/* The sums that sum_faces writes for each line. */
static inline int faces_line_values(const SolverOptions *options) {
    return options->scheme->choice.temperature ? LINE_VALUES
           : faces_any_active(options)         ? LINE_HEAT
                                               : LINE_FLUX;
}

#endif
