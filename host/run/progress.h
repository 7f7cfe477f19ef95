/* Progress on standard error: a bar on a terminal, occasional plain lines otherwise. */
#ifndef ALFVEN_RUN_PROGRESS_H
#define ALFVEN_RUN_PROGRESS_H

#include "plan/timeline.h"

typedef struct {
    const Timeline *timeline;
    bool shown;
    /* The first update, from which the time left is judged: the compiler has finished by then. */
    int64_t first_step;
    double started, next_update; /* wall time */
} Progress;

/* Puts words in the place of the bar, on a terminal only. "" takes the bar off the screen. */
void progress_say(const char *words);

Progress progress_start(const Timeline *timeline, bool shown);
void progress_update(Progress *progress, int64_t step, double mlups);

#endif
