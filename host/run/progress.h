/* What passes between the caller and a simulation that is stepping. */
#ifndef ALFVEN_RUN_PROGRESS_H
#define ALFVEN_RUN_PROGRESS_H

#include "run/pace.h"
#include "simulation/simulation.h"

/* Collective. Takes one batch of steps, not past `limit`, on the way to `last`. */
Status progress_advance(Simulation *simulation, Pace *pace, int64_t limit, int64_t last);

/* Collective. STATUS_OK, or the status with which the caller of any rank asked to stop. */
Status progress_stop_request(void);
/* For "stopped by ...". */
const char *progress_stop_cause(Status stop);

#endif
