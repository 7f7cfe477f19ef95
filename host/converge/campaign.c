#include "converge/campaign.h"

#include "base/file.h"
#include "base/ranks.h"
#include "converge/record.h"
#include "run/progress.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { FINEST = GRID_COUNT - 1, SMALL_GRID = 1 << 16 };

/* In updates of all the nodes of the finest grid. */
static double cost_of(const Campaign *campaign, const Rung *rung) {
    const Ladder *ladder = &campaign->study->ladder;
    return (double)grid_nodes(&rung->c->grid) /
           (double)grid_nodes(&ladder_finest(ladder)->c->grid) * (campaign->end - ladder->start) /
           rung->dt;
}

static alfven_event overall_progress(const Campaign *campaign, alfven_event event) {
    const Ladder *ladder = &campaign->study->ladder;
    double done = 0, all = 0;
    for (const Rung *rung = ladder->rungs; rung < ladder->rungs + GRID_COUNT; rung++) {
        const double share = rung == campaign->running ? event.share : rung < campaign->running;
        done += share * cost_of(campaign, rung);
        all += cost_of(campaign, rung);
    }
    event.step = llround(done);
    event.last_step = llround(all);
    event.share = done / all;
    return event;
}

static int go_on_unless_abandoned(const alfven_event *event, void *campaign) {
    (void)event;
    return ((Campaign *)campaign)->abandoned ? ALFVEN_STOP : ALFVEN_GO_ON;
}

/* The coarser runs are meant to be inaccurate, and keep their warnings to their own reports. */
static int relay(const alfven_event *event, void *context) {
    const Campaign *campaign = context;
    const Caller *caller = campaign->caller;
    const Rung *running = campaign->running;
    const bool coarse = running && running != ladder_finest(&campaign->study->ladder);
    const bool kept = (running && event->kind == ALFVEN_EVENT_FOLDER) ||
                      (coarse && event->kind == ALFVEN_EVENT_WARNING);
    const bool sums = running && !campaign->aside && event->kind == ALFVEN_EVENT_PROGRESS;
    const alfven_event told = sums ? overall_progress(campaign, *event) : *event;
    const int reply =
        caller->listener && !kept ? caller->listener(&told, caller->user) : ALFVEN_GO_ON;
    return reply == ALFVEN_GO_ON ? go_on_unless_abandoned(event, context) : reply;
}

Caller campaign_caller(Campaign *campaign) {
    return (Caller){relay, campaign, campaign->caller->settings};
}

static Status explain_failure(const Campaign *campaign, int rung, Status status) {
    const Ladder *ladder = &campaign->study->ladder;
    const int nodes = ladder->rungs[rung].nodes, finest = ladder_finest(ladder)->nodes;
    if (status >= STATUS_SIGNAL)
        return FAIL(status,
                    "stopped by %s. To continue, give the same command without --force, or: alfven "
                    "resume \"%s\"",
                    progress_stop_cause(status), campaign->options->folder);
    if (status == STATUS_DIVERGED)
        return FAIL(status,
                    "with %d nodes along %c, %s\nFor finer grids, add "
                    "--force --grids %d,%d,%d.",
                    nodes, "xyz"[ladder->axis], error_message(), 2 * ladder -> rungs[0].nodes,
                    2 * ladder->rungs[1].nodes, 2 * finest);
    return status;
}

static Status perform_run(Campaign *campaign, int rung, double end) {
    char *path = text_format("%s/" CHECKPOINT_FILE, campaign->folders[rung]);
    bool resumes = ranks_self() == 0 && file_exists(path);
    free(path);
    ranks_broadcast(&resumes, sizeof resumes);
    TRY(ranks_agree(ladder_case(&campaign->study->ladder, rung, end, &campaign->cases[rung])));
    const RunOptions options = {.source = campaign->options->source,
                                .loaded = campaign->cases[rung],
                                .folder = campaign->folders[rung],
                                .device = campaign->options->device,
                                .force = true,
                                .brief = true};
    const Status status = resumes ? run_resume(&options) : run_case(&options);
    return status == STATUS_OK ? status : explain_failure(campaign, rung, status);
}

/* *time is NAN unless the run has finished. */
static Status look_at_run(Campaign *campaign, int rung, double *time) {
    RunOutcome *run = &campaign->study->runs[rung];
    outcome_free(run);
    TRY(ranks_agree(ranks_self() == 0 ? outcome_read(campaign->folders[rung], run) : STATUS_OK));
    *time = run->summary ? run->instant.time : NAN;
    ranks_broadcast(time, sizeof *time);
    return STATUS_OK;
}

/* With time.steady, the coarsest run sets the end for the others. */
static Status complete_run(Campaign *campaign, int rung, double *end) {
    double time = NAN;
    TRY(look_at_run(campaign, rung, &time));
    if (isnan(time)) {
        TRY(perform_run(campaign, rung, *end));
        TRY(look_at_run(campaign, rung, &time));
    }
    if (rung == 0 && campaign->study->c->time.steady > 0 && time < *end)
        *end = time;
    if (fabs(time - *end) <= 1e-9 * (*end - campaign->study->ladder.start) + 1e-13 * fabs(*end))
        return STATUS_OK;
    return FAIL(STATUS_USAGE,
                "the run in %s ends at t = %.9g, and not at %.9g as the study does. Remove that "
                "folder, to run it again.",
                campaign->folders[rung], time, *end);
}

static Status complete_from(Campaign *campaign, int first) {
    campaign->end = campaign->study->ladder.end;
    Status status = STATUS_OK;
    for (int rung = first; rung < GRID_COUNT && status == STATUS_OK; rung++) {
        campaign->running = &campaign->study->ladder.rungs[rung];
        status = complete_run(campaign, rung, &campaign->end);
    }
    campaign->running = NULL;
    return status;
}

static Status complete_coarser(void *context) {
    Campaign *campaign = context;
    double end = campaign->study->ladder.end;
    for (int rung = 0; rung < FINEST; rung++)
        TRY(complete_run(campaign, rung, &end));
    return STATUS_OK;
}

static void work_aside(void *context) {
    Campaign *campaign = context;
    const Caller unheard = {go_on_unless_abandoned, campaign, campaign->caller->settings};
    campaign->aside_status = caller_serve(&unheard, complete_coarser, campaign);
    if (campaign->aside_status == STATUS_OK)
        return;
    snprintf(campaign->aside_message, sizeof campaign->aside_message, "%s", error_message());
    campaign->abandoned = true;
}

static void await_worker(Campaign *campaign, bool abandons) {
    if (abandons)
        campaign->abandoned = true;
    if (campaign->aside)
        workers_join(&campaign->worker, 1);
    campaign->aside = false;
}

static Status complete_side_by_side(Campaign *campaign) {
    campaign->aside = true;
    worker_start(&campaign->worker, work_aside, campaign, true);
    const Status status = complete_from(campaign, FINEST);
    await_worker(campaign, status != STATUS_OK);
    const Status aside = campaign->aside_status;
    if (aside == STATUS_OK || aside == STATUS_SIGNAL ||
        (status != STATUS_OK && status != STATUS_SIGNAL))
        return status;
    return FAIL(aside, "%s", campaign->aside_message);
}

Status campaign_complete(Campaign *campaign, const DeviceInfo *device) {
    const Ladder *ladder = &campaign->study->ladder;
    for (int rung = 0; rung < GRID_COUNT; rung++)
        campaign->folders[rung] =
            record_run_path(campaign->options->folder, ladder->rungs[rung].nodes);
    double finished = NAN;
    TRY(look_at_run(campaign, FINEST, &finished));
    /* A small run leaves a CPU's cores idle: it waits for the compiler and the disk, and its steps
     * are too short to share well. */
    const bool has_room = device->kind == DEVICE_CPU && device->compute_units > 1 &&
                          ranks_count() == 1 &&
                          grid_nodes(&ladder_finest(ladder)->c->grid) <= SMALL_GRID;
    return has_room && isnan(finished) && campaign->study->c->time.steady == 0
               ? complete_side_by_side(campaign)
               : complete_from(campaign, 0);
}

void campaign_end(Campaign *campaign) {
    await_worker(campaign, true);
    for (int rung = 0; rung < GRID_COUNT; rung++) {
        free(campaign->folders[rung]);
        case_free(campaign->cases[rung]);
    }
}
