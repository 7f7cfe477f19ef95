/* Carries out a study's three runs, or what is left of them. The caller hears of them as of one. */
#ifndef ALFVEN_CONVERGE_CAMPAIGN_H
#define ALFVEN_CONVERGE_CAMPAIGN_H

#include "base/caller.h"
#include "base/worker.h"
#include "converge/study.h"
#include "run/run.h"

#include <stdatomic.h>

/* Start from zeros, with the first three set. */
typedef struct {
    const Caller *caller;
    const RunOptions *options;
    Study *study;
    char *folders[GRID_COUNT];
    Case *cases[GRID_COUNT];
    const Rung *running; /* on the caller's thread, or NULL */
    double end;          /* the time that it goes to */
    /* While the coarser runs have a thread of their own. */
    bool aside;
    Worker worker;
    atomic_bool abandoned; /* one thread has failed, so the other stops */
    Status aside_status;
    char aside_message[MESSAGE_BYTES];
} Campaign;

/* To be served in place of the caller. */
Caller campaign_caller(Campaign *campaign);
/* Collective. Leaves the outcomes in the study, on rank 0. */
Status campaign_complete(Campaign *campaign, const DeviceInfo *device);
/* Before the study is released, even after a failure. */
void campaign_end(Campaign *campaign);

#endif
