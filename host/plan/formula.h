/* A vector in x, y, z and t, such as a force, in the form that the solver takes. */
#ifndef ALFVEN_PLAN_FORMULA_H
#define ALFVEN_PLAN_FORMULA_H

#include "expression/expression.h"
#include "plan/timeline.h"
#include "solver/solver.h"

typedef struct VectorFormula VectorFormula;

/* NULL if it is zero. A step sees it as it is `lead` steps after the step's start: 0 for a force,
 * and ½ for the velocity of a boundary. The components and the grid must outlive the result. */
VectorFormula *formula_create(Expression *const components[3], const Grid *grid,
                              const Timeline *timeline, double lead);
void formula_free(VectorFormula *formula);

/* Points into the formula, which may be NULL. */
SplitVector formula_for_solver(const VectorFormula *formula);

/* The r.m.s. error that single precision makes in it over the run, relative to its size. */
double formula_rounding_error(const VectorFormula *formula);

#endif
