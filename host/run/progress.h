/* Progress on standard error: a bar on a terminal, occasional plain lines otherwise. */
#ifndef ALFVEN_RUN_PROGRESS_H
#define ALFVEN_RUN_PROGRESS_H

#include "run/timeline.h"

typedef struct {
    const Timeline *timeline;
    bool shown, bar;
    int64_t first_step;
    double started, next_update; /* wall time */
} Progress;

Progress progress_start(const Timeline *timeline, int64_t first_step, bool shown);
void progress_update(Progress *progress, int64_t step, double mlups);
/* Takes the bar off the screen. */
void progress_stop(const Progress *progress);

#endif
