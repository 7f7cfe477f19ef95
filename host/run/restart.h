/* What a run puts into a checkpoint, and takes out again. */
#ifndef ALFVEN_RUN_RESTART_H
#define ALFVEN_RUN_RESTART_H

#include "run/recorder.h"

/* What a run has learned that is not in its state. */
typedef struct {
    double first_density; /* the mean at step 0 */
    double steady_below;  /* the time.steady that the flow has just met, or 0 */
} Carryover;

typedef struct {
    Instant instant;
    PlanOrigin origin;
    Carryover carryover;
} Restart;

/* Collective. Call it only on a state that has been measured and found healthy. */
Status restart_write(Recorder *recorder, const Carryover *carryover);

/* These three are for rank 0. */
Status restart_read(const Checkpoint *checkpoint, Restart *restart);
/* The folder's case.json, or failing that the checkpoint's case, with the overrides. Refuses any
 * change that the state would not survive. `changed` tells whether there was one that it does. */
Status restart_case(const Checkpoint *checkpoint, const Folder *folder, Overrides overrides,
                    Case **c, bool *changed);
/* Checks the state's checksum without keeping the state. */
Status restart_verify(Checkpoint *checkpoint);

/* Collective. `checkpoint` is used on rank 0 only. */
Status restart_load_state(Checkpoint *checkpoint, int64_t step, Simulation *simulation);

#endif
