/* The vector model in plain C and double precision, population by population, straight from the
 * equations in docs/models.md. It shares no code and no tables with the solver. */
#ifndef ALFVEN_TESTS_REFERENCE_H
#define ALFVEN_TESTS_REFERENCE_H

#include "rig.h"

/* Starts from the equilibrium of `fields`, and replaces them and γ* with those after `steps` steps.
 * The rig gives the scheme and the grid; walls must hold the whole of u and B. */
void reference_run(const Rig *rig, const double force[3], int steps,
                   double *const fields[FIELD_COUNT]);

#endif
