#include "run/pace.h"

#include <math.h>

enum { FULL_SPEED_STEPS = 64, FIRST_STEPS = 16 };
#define USUAL_SECONDS 0.2
#define LONGEST_SECONDS 2.0
/* Node updates per second that any device manages. */
#define SLOWEST_RATE 1e7

void pace_record(Pace *pace, int64_t steps, double seconds) {
    if (pace->batches++ == 1)
        pace->steps = pace->seconds = 0;
    pace->steps += (double)steps;
    pace->seconds += seconds;
    pace->step_seconds = seconds / (double)steps;
}

int64_t pace_batch(const Pace *pace) {
    if (pace->batches == 0)
        return llround(fmax(2, fmin(FIRST_STEPS, LONGEST_SECONDS * SLOWEST_RATE / pace->nodes)));
    const double step_seconds = fmax(pace->step_seconds, 1e-9);
    const double wanted = fmax(USUAL_SECONDS / step_seconds, pace->blocks ? FULL_SPEED_STEPS : 1);
    const int64_t steps = llround(fmax(1, fmin(wanted, LONGEST_SECONDS / step_seconds)));
    /* Temporal blocking takes a power of two of steps per pass. */
    int64_t multiple = FULL_SPEED_STEPS;
    while (multiple > steps)
        multiple /= 2;
    return steps / multiple * multiple;
}

double pace_mlups(const Pace *pace) {
    return pace->seconds > 0 ? pace->nodes * pace->steps / pace->seconds / 1e6 : 0;
}
