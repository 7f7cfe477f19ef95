/* `alfven check --draw`. */
#ifndef ALFVEN_RUN_DRAWING_H
#define ALFVEN_RUN_DRAWING_H

#include "plan/plan.h"

/* Writes a PNG of the plan's solids. It replaces no file but an earlier such picture. */
Status drawing_write(const Plan *plan, const char *path);

#endif
