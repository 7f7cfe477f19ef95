/* How much work to hand a GPU at a time. A display's watchdog resets a card that is busy with one
 * submission for about two seconds, and a driver may submit all that precedes a flush as one. So
 * work goes in batches, whose size follows the time that the last ones took.
 *
 * Work is counted in node updates, or what costs as much. Start from zeros. */
#ifndef ALFVEN_DEVICE_THROTTLE_H
#define ALFVEN_DEVICE_THROTTLE_H

#include <stdbool.h>

typedef struct {
    double batch;   /* 0 until one has been timed */
    double queued;  /* since the last flush */
    double running; /* in the batch before that */
    double since;   /* when that one can have started, in seconds */
} Throttle;

/* What a launch costs however little it does. */
enum { THROTTLE_LEAST_COST = 1 << 13 };

/* The most that a launch, or a batch of launches, should cost. */
double throttle_batch(const Throttle *throttle);
/* Whether the queue must be flushed before a launch of this cost. */
bool throttle_is_full(const Throttle *throttle, double cost);
void throttle_add(Throttle *throttle, double cost, double now);
/* The running batch has ended, and the queued one is under way. */
void throttle_turn(Throttle *throttle, double now);
/* Both have ended. */
void throttle_drain(Throttle *throttle, double now);

#endif
