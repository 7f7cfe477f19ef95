/* What rounding would cost a run, judged from its plan. */
#ifndef ALFVEN_PLAN_ROUNDING_H
#define ALFVEN_PLAN_ROUNDING_H

#include "plan/plan.h"

/* Why the plan's precision cannot keep its errors near 1 %, as a clause for free(); NULL if it can.
 * It samples the initial state. */
Status rounding_risk(const Plan *plan, char **risk);

#endif
