/* What a case comes to in lattice units. Making a plan needs no device. */
#ifndef ALFVEN_RUN_PLAN_H
#define ALFVEN_RUN_PLAN_H

#include "case/case.h"
#include "run/initial.h"
#include "run/timeline.h"
#include "solver/solver.h"

/* The scales that the time step and the dimensionless numbers come from. */
typedef struct {
    double velocity; /* the greatest of |u| at the start, the walls' speeds and time.speed */
    double magnetic; /* the greatest |B| at the start */
    double crossing; /* the greatest field across a wall */
    int wall_axis;   /* the axis of that wall, else of the narrowest gap; -1 without walls */
} Scales;

/* In simulated time, with the defaults filled in; 0 is off. */
typedef struct {
    double diagnostics, fields, images, spectra;
} Intervals;

typedef struct {
    const Case *c;
    Initial *initial;
    Scheme scheme;
    Units units;
    Timeline timeline;
    Intervals every;
    Scales scales;
    bool imposed_step;  /* by the scheme, whatever the case asks for */
    double sound_speed; /* in the case's units */
    double mach;
    /* Half of the gap between the walls, else the longest side of the box. */
    double length;
    double reynolds, magnetic_reynolds, prandtl, hartmann;
    char *force[3], *resistivity; /* as OpenCL, or NULL */
} Plan;

/* What a resumed run takes over from its checkpoint, in place of a look at the initial state. */
typedef struct {
    double dt;
    Scales scales;
} PlanOrigin;

/* Collective, and silent. The case must outlive the plan. `origin` is NULL for a new run. */
Status plan_create(const Case *c, const PlanOrigin *origin, Plan **plan);
void plan_free(Plan *plan);

/* The options point into the plan. Their tuning comes from the environment. */
Status plan_solver_options(const Plan *plan, SolverOptions *options);

#endif
