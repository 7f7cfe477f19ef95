/* Puts a solver's OpenCL programs together, from embedded files and generated tables. */
#ifndef ALFVEN_SOLVER_SOURCE_H
#define ALFVEN_SOLVER_SOURCE_H

#include "base/text.h"
#include "solver/setup/blueprint.h"

/* These return strings for free(). Rates, walls' kinds and all sizes but the length of a row are
 * left to run time, so that a driver's cache serves a whole parameter scan. */
char *source_for_stepping(const SolverOptions *options, const Blueprint *blueprint);
char *source_for_observing(const SolverOptions *options, const Blueprint *blueprint);
char *source_for_network(const SolverOptions *options, const Blueprint *blueprint);

/* The number types, and the embedded file at `path`. */
char *source_standalone(const char *path, int width);

#endif
