/* A case's force, in the form that the solver takes. */
#ifndef ALFVEN_PLAN_FORCE_H
#define ALFVEN_PLAN_FORCE_H

#include "case/case.h"
#include "plan/timeline.h"
#include "solver/solver.h"

typedef struct Force Force;

/* NULL for a case with no force. The case must outlive the result. */
Force *force_create(const Case *c, const Timeline *timeline);
void force_free(Force *force);

/* Points into the force, which may be NULL. */
Forcing force_for_solver(const Force *force);

/* The r.m.s. error that single precision makes in the force over the run, relative to the force. */
double force_rounding_error(const Force *force);

#endif
