/* The speeds and lengths that the time step and the dimensionless numbers come from. */
#ifndef ALFVEN_PLAN_SCALES_H
#define ALFVEN_PLAN_SCALES_H

#include "initial/initial.h"

typedef struct {
    double velocity; /* the greatest of |u| at the start, the walls' speeds and time.speed */
    double magnetic; /* the greatest |B| at the start */
    double crossing; /* the greatest field across a wall */
    int wall_axis;   /* the axis of that wall, else of the narrowest gap; -1 without walls */
    ReferenceState reference;
} Scales;

/* Refuses what initial_survey refuses. */
Status scales_survey(const Case *c, Initial *initial, Scales *scales);

double scales_speed(const Scales *scales);
/* Half of the gap between the walls, else the longest side of the box. */
double scales_length(const Scales *scales, const Grid *grid);

/* The magnitude of a force that is the same everywhere and always; otherwise 0. */
double scales_uniform_force(const Case *c);
/* Roughly the speed that such a force drives within `duration`. */
double scales_driven_speed(const Scales *scales, const Case *c, double duration);

#endif
