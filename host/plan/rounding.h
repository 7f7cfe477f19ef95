/* What rounding would cost a run, judged from its plan. */
#ifndef ALFVEN_RUN_ROUNDING_H
#define ALFVEN_RUN_ROUNDING_H

#include "run/plan.h"

/* Why the plan's precision cannot keep its errors near 1 %, as a clause for free(); NULL if it can.
 * It samples the initial state. */
Status rounding_risk(const Plan *plan, char **risk);

#endif
