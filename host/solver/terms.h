/* The tables of a force's terms: the host's side of kernels/terms.cl. */
#ifndef ALFVEN_SOLVER_TERMS_H
#define ALFVEN_SOLVER_TERMS_H

#include "solver/layout.h"

/* TERM_IN_TIME, or a bit for each memory axis that the term's table spans. */
unsigned terms_span(const Forcing *force, int term, const Layout *layout);
/* The values in the tables of all terms, for a slab of `planes` planes. */
size_t terms_size(const Forcing *force, const Layout *layout, int planes);
bool terms_vary_in_time(const Forcing *force);

#endif
