#include "simulation/schedule.h"

#include <assert.h>

void schedule_add(Schedule *schedule, Operator added) {
    assert(schedule->count < MAX_OPERATORS);
    schedule->operators[schedule->count++] = added;
}

Status schedule_advance(const Schedule *schedule, const Timeline *timeline, Solver *solver,
                        int64_t end) {
    while (solver_step(solver) < end) {
        const int64_t now = solver_step(solver);
        int64_t due[MAX_OPERATORS] = {0}, stop = end;
        for (int i = 0; i < schedule->count; i++) {
            due[i] = timeline_next(timeline, schedule->operators[i].every, now);
            stop = due[i] < stop ? due[i] : stop;
        }
        TRY(solver_advance(solver, stop - now));
        for (int i = 0; i < schedule->count; i++)
            if (due[i] == stop)
                TRY(schedule->operators[i].apply(schedule->operators[i].context));
    }
    return STATUS_OK;
}
