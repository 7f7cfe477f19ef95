/* Means and covariances in time of a solver's fields, kept on its device. Functions that return a
 * status are collective, and are called outside solver_visit. A field that is declared less a
 * reduction takes that from the last solver_measure. */
#ifndef ALFVEN_SOLVER_AVERAGE_H
#define ALFVEN_SOLVER_AVERAGE_H

#include "solver/observe/average_layout.h"
#include "solver/solver.h"

typedef struct Average Average;

/* The units of the sums: a place's value in the case's units is offset + scale · its own. They are
 * the lattice's at the first sample, and so stay when the step changes. */
typedef struct {
    double scale[FIELD_COUNT], offset[FIELD_COUNT]; /* as AverageLayout.places */
} AverageUnits;

/* What the sums take at a node, in scalars of the run's arithmetic. */
static inline int average_scalars(const AverageLayout *layout) {
    return 2 * layout->value_count;
}

/* The solver and the layout must outlive it. */
Status average_create(Solver *solver, const AverageLayout *layout, Average **average);
/* Takes NULL. */
void average_free(Average *average);

AverageUnits average_present_units(const Average *average);

/* Takes in the present fields. `share` is their weight over all the weight, theirs included. */
Status average_add(Average *average, const AverageUnits *units, double share);

/* Called on rank 0, on ascending pieces of nodes. */
typedef Status (*AverageVisitor)(void *context, size_t first, size_t count, void *values);

/* Shows what the moments would be after average_add, which is not done, and for which the share may
 * be negative: as double values[value_count][count], in the case's units. */
Status average_show(Average *average, const AverageUnits *units, double share, AverageVisitor take,
                    void *context);

/* The sums, in a form that no device or rank count affects: values[count][average_scalars], double
 * for PRECISION_DOUBLE and else float. */
Status average_save(Average *average, AverageVisitor take, void *context);
Status average_load(Average *average, AverageVisitor give, void *context);

#endif
