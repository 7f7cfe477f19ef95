/* The memory that a plan takes, totalled before anything is allocated. */
#ifndef ALFVEN_PLAN_BUDGET_H
#define ALFVEN_PLAN_BUDGET_H

#include "plan/plan.h"

typedef struct {
    Footprint solver;
    FourierFootprint fourier;
    /* Whole fields on rank 0, for the initial state or for the Fourier features. Output goes piece
     * by piece, and takes the same few tens of megabytes on any grid. */
    size_t host_bytes;
} Budget;

/* Collective. With a device, fails if it lacks the precision or if the run fits neither it nor
 * the host. `device` may be NULL. */
Status budget_make(const Plan *plan, const DeviceInfo *device, Budget *budget);

/* Collective. Fails if even one step of the case does not fit. It looks at no field, so is quick.
 */
Status budget_screen(const Case *c, const DeviceInfo *device);

/* Formulas are only sampled for a plan, but the work on a random field or a file grows with the
 * grid. */
bool budget_is_slow_to_plan(const Case *c);

/* The most nodes for which the whole fields fit this host; 0 if the plan needs none. It scales
 * this grid's needs up, fixed costs and all, so from a small grid it comes out low. */
double budget_fourier_limit(const Plan *plan, const DeviceInfo *device, const Budget *budget);

#endif
