#include "device/throttle.h"

#include <math.h>

/* Half of the aim, since kernels differ in what they get done. */
#define BATCH_SECONDS 0.025
/* That many seconds of a small integrated GPU, in double precision. */
#define FIRST_BATCH 0x1p19
/* A batch that is timed with the compiler's work in it must not shrink the next to nothing. */
#define LEAST_BATCH 0x1p16
#define MOST_GROWTH 4

double throttle_batch(const Throttle *throttle) {
    return throttle->batch > 0 ? throttle->batch : FIRST_BATCH;
}

bool throttle_is_full(const Throttle *throttle, double cost) {
    return throttle->queued > 0 && throttle->queued + cost > throttle_batch(throttle);
}

void throttle_add(Throttle *throttle, double cost, double now) {
    if (throttle->queued == 0 && throttle->running == 0)
        throttle->since = now;
    throttle->queued += fmax(cost, THROTTLE_LEAST_COST);
}

/* A small amount of work is mostly latency, and says little of the rate. */
static void learn(Throttle *throttle, double cost, double now) {
    const double batch = throttle_batch(throttle), seconds = now - throttle->since;
    if (cost < batch / 4 && seconds < 2 * BATCH_SECONDS)
        return;
    const double fitting = cost * BATCH_SECONDS / fmax(seconds, 1e-9);
    throttle->batch = fmax(fmin(fitting, MOST_GROWTH * batch), LEAST_BATCH);
}

void throttle_turn(Throttle *throttle, double now) {
    if (throttle->running > 0) {
        learn(throttle, throttle->running, now);
        throttle->since = now;
    }
    throttle->running = throttle->queued;
    throttle->queued = 0;
}

void throttle_drain(Throttle *throttle, double now) {
    if (throttle->running + throttle->queued > 0)
        learn(throttle, throttle->running + throttle->queued, now);
    throttle->running = throttle->queued = 0;
}
