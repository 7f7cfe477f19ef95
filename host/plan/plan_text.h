/* The plan as the user reads it. */
#ifndef ALFVEN_PLAN_PLAN_TEXT_H
#define ALFVEN_PLAN_PLAN_TEXT_H

#include "plan/budget.h"

/* Lines without a final newline, for free(). `device` may be NULL. */
char *plan_text(const Plan *plan, const DeviceInfo *device, const Budget *budget);

#endif
