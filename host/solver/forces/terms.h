/* The tables of the terms of the motions, the force and the heat source: the host's side of
 * kernels/terms.cl. */
#ifndef ALFVEN_SOLVER_TERMS_H
#define ALFVEN_SOLVER_TERMS_H

#include "solver/setup/layout.h"

/* The force's, the heat source's, and then the stirring's. */
int terms_count(const SolverOptions *options);
int terms_of_stirring(const SolverOptions *options);
/* TERM_IN_TIME, or a bit for each memory axis that the term's table spans. */
unsigned terms_span(const SolverOptions *options, int index, const Layout *layout);
/* The values in the tables of all terms, for a slab of `planes` planes. */
size_t terms_size(const SolverOptions *options, const Layout *layout, int planes);

#endif
