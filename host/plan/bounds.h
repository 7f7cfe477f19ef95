/* What a temperature, rotation, friction, stirring, the Hall term and an applied field ask of the
 * time step. */
#ifndef ALFVEN_PLAN_BOUNDS_H
#define ALFVEN_PLAN_BOUNDS_H

#include "plan/heat.h"

#define USUAL_MACH 0.05
/* Above this, compression makes errors that the plan warns of. */
#define HIGH_MACH 0.15

typedef struct {
    const char *cause; /* "the whistler"; NULL if nothing bounds the step */
    double step;       /* the longest that is chosen; infinite if nothing does */
    double harmless;   /* the longest that errs by no more than about 1 % */
} StepBound;

typedef struct {
    StepBound chosen, harmed; /* those with the least `step`, and the least `harmless` */
} StepBounds;

/* `heat` may be NULL. */
StepBounds bounds_find(const Case *c, const Scheme *scheme, const Scales *scales, const Heat *heat);

#endif
