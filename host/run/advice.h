/* What is likely to go wrong with a plan, and what to do about it. */
#ifndef ALFVEN_RUN_ADVICE_H
#define ALFVEN_RUN_ADVICE_H

#include "run/plan.h"

/* Logs a warning for each. */
void advice_give(const Plan *plan);

#endif
