/* Takes a simulation from where it stands to its end, a stop or a divergence. */
#ifndef ALFVEN_RUN_LOOP_H
#define ALFVEN_RUN_LOOP_H

#include "run/restart.h"

typedef struct {
    const Carryover *resumed; /* NULL for a new run */
    const char *folder;       /* for messages */
    bool shows_progress;
    double started; /* clock_seconds() when the command began */
} LoopOptions;

/* Collective. Writes all output, summary.json included. A stop gives STATUS_SIGNAL plus the
 * signal's number. */
Status loop_run(Recorder *recorder, const LoopOptions *options);

/* Whether a run that stands at this step has no step left to take. */
bool loop_is_over(const Plan *plan, int64_t step, const Carryover *carryover);

#endif
