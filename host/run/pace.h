/* How fast the steps go, and so how many to take before looking up again. */
#ifndef ALFVEN_RUN_PACE_H
#define ALFVEN_RUN_PACE_H

#include <stdbool.h>
#include <stdint.h>

/* Start from `Pace pace = {.nodes = ..., .blocks = ...}`. */
typedef struct {
    double nodes;
    bool blocks;     /* the solver is faster when it is given many steps at once */
    bool may_settle; /* time.steady may end the run before its last step */
    int64_t batches;
    double steps, seconds; /* since the first batch, which also waited for the compiler */
    double step_seconds;   /* lately */
} Pace;

void pace_record(Pace *pace, int64_t steps, double seconds);
/* Enough steps to run at full speed, and few enough that a signal is answered soon. */
int64_t pace_batch(const Pace *pace);
/* Millions of node updates per second; 0 before the first batch. */
double pace_mlups(const Pace *pace);

#endif
