/* The order of a run's work: fused steps, and between them the operators that are due. An operator
 * reads the state, and changes it or what the steps read. */
#ifndef ALFVEN_SIMULATION_SCHEDULE_H
#define ALFVEN_SIMULATION_SCHEDULE_H

#include "plan/timeline.h"
#include "solver/solver.h"

typedef struct {
    double every;                   /* in simulated time */
    Status (*apply)(void *context); /* collective */
    void *context;
} Operator;

enum { MAX_OPERATORS = 8 };

/* Start from zeros. */
typedef struct {
    Operator operators[MAX_OPERATORS];
    int count;
} Schedule;

/* Operators that fall on one step are applied in the order of their adding. */
void schedule_add(Schedule *schedule, Operator added);

/* Collective. An operator falls on the same steps however the run is divided between calls. */
Status schedule_advance(const Schedule *schedule, const Timeline *timeline, Solver *solver,
                        int64_t end);

#endif
