#include "run/run.h"

#include "base/caller.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "device/pool.h"
#include "geometry/record.h"
#include "plan/advice.h"
#include "plan/plan_text.h"
#include "plan/rounding.h"
#include "run/drawing.h"
#include "run/loop.h"
#include "run/progress.h"
#include "run/size_limit.h"
#include "system/clock.h"
#include "system/disk.h"

#include <stdlib.h>
#include <string.h>

/* Everything that a command acquires, so that one function can release it. */
struct Job {
    Status (*task)(Job *job);
    const RunOptions *options;
    double started;
    Case *c;
    Plan *plan; /* until the simulation takes it over */
    char *plan_text;
    bool raised_precision;
    DeviceInfo info;
    Device device;
    Simulation *simulation;
    Means *means;
    Recorder *recorder;
    /* On rank 0 only. */
    char *rounding_risk;
    Folder *folder;
    char *solids_path; /* in it */
    Checkpoint *checkpoint;
};

static void release(Job *job) {
    recorder_free(job->recorder);
    means_free(job->means);
    simulation_free(job->simulation);
    pool_close(&job->device);
    plan_free(job->plan);
    free(job->plan_text);
    free(job->rounding_risk);
    if (job->checkpoint)
        checkpoint_free(job->checkpoint);
    free(job->solids_path);
    folder_free(job->folder);
    if (job->c)
        case_free(job->c);
}

static Status run_task(void *context) {
    Job *job = context;
    return job->task(job);
}

static Status perform(Status (*task)(Job *job), const RunOptions *options) {
    Job job = {.task = task, .options = options, .started = clock_seconds()};
    const Status status = memory_guard(run_task, &job);
    release(&job);
    return status;
}

static Status on_rank_zero(Status (*task)(Job *job), Job *job) {
    return ranks_agree(ranks_self() == 0 ? task(job) : STATUS_OK);
}

/* Only rank 0 reads the case, which may come from a pipe or a disk that the others lack. */
static Status share_case(Case **c) {
    if (ranks_count() == 1)
        return STATUS_OK;
    size_t size = *c ? strlen((*c)->json) : 0;
    ranks_broadcast(&size, sizeof size);
    char *json = *c ? memory_copy_string((*c)->json) : memory_new(size + 1, 1);
    ranks_broadcast(json, size);
    const Status status = *c ? STATUS_OK : case_load_text("case", json, size, (Overrides){0}, c);
    free(json);
    return ranks_agree(status);
}

Status run_load(const RunOptions *options, Case **c) {
    if (options->loaded)
        return case_amend(options->loaded, options->overrides, c);
    if (options->text)
        return case_load_text(options->source, options->text, strlen(options->text),
                              options->overrides, c);
    return case_load(options->source, options->overrides, c);
}

Status run_share(const RunOptions *options, Case **c) {
    TRY(ranks_agree(ranks_self() == 0 ? run_load(options, c) : STATUS_OK));
    return share_case(c);
}

static Status find_device(Job *job) {
    return ranks_agree(device_find(job->options->device, &job->info));
}

static Status set_precision(Job *job, Precision precision) {
    Case *planned = job->plan->settled ? job->plan->settled : job->c;
    TRY(ranks_agree(case_set_precision(planned, precision)));
    return plan_update_precision(job->plan);
}

static Status judge_rounding(Job *job) {
    TRY(rounding_risk(job->plan, &job->rounding_risk));
    job->raised_precision = job->rounding_risk && !job->c->model.has_precision;
    return STATUS_OK;
}

/* A case that names no precision gets double where single cannot serve, if the device allows. */
static Status choose_precision(Job *job, const DeviceInfo *device) {
    TRY(on_rank_zero(judge_rounding, job));
    ranks_broadcast(&job->raised_precision, sizeof job->raised_precision);
    if (!job->raised_precision)
        return STATUS_OK;
    TRY(set_precision(job, PRECISION_DOUBLE));
    job->raised_precision = budget_make(job->plan, device, &(Budget){0}) == STATUS_OK;
    return job->raised_precision ? STATUS_OK : set_precision(job, PRECISION_SINGLE);
}

static void tell_of_rounding(const Job *job) {
    const CaseModel *model = &job->c->model;
    if (job->raised_precision)
        log_note("Using double precision, since in single precision %s. Set model.precision to "
                 "overrule.",
                 job->rounding_risk);
    else if (job->rounding_risk)
        log_warning("%s precision cannot serve this case: %s. Use model.precision=%s%s.",
                    precision_name(model->precision), job->rounding_risk,
                    model->precision == PRECISION_HALF ? "single" : "double",
                    model->has_precision ? "" : ", on a device that has it and the memory for it");
}

static Status describe_plan(Job *job, const DeviceInfo *device) {
    Budget budget;
    TRY(budget_make(job->plan, device, &budget));
    char *lines = plan_text(job->plan, device, &budget);
    Text text = {0};
    text_printf(&text, "%s", lines);
    free(lines);
    const Status status = means_plan(job->plan, device, &budget, &text);
    free(job->plan_text);
    job->plan_text = text.data;
    return status;
}

static Status warn_of_new_run(Job *job) {
    tell_of_rounding(job);
    advice_give(job->plan);
    return initial_warn(job->plan->initial);
}

static Status allocate(Job *job) {
    caller_say(ALFVEN_EVENT_SETUP,
               "Setting up. The first run of a scheme waits for the kernel compiler.");
    TRY(ranks_agree(pool_open(&job->info, &job->device)));
    Plan *plan = job->plan;
    job->plan = NULL;
    const Status status = simulation_allocate(plan, &job->device, &job->simulation);
    return ranks_agree(size_limit_explain(status));
}

static Status stop_if_asked(void) {
    const Status stop = progress_stop_request();
    if (stop == STATUS_OK)
        return STATUS_OK;
    return FAIL(stop, "stopped by %s before the first step. Nothing was written or removed.",
                progress_stop_cause(stop));
}

static Status record_solids(Job *job) {
    const Plan *plan = job->simulation->plan;
    job->solids_path = folder_file(job->folder, SOLIDS_FILE);
    return plan->bodies ? geometry_write(plan->c, plan->bodies->geometry, job->solids_path)
                        : STATUS_OK;
}

/* From here on the folder changes. `restart` is NULL for a new run. */
static Status proceed(Job *job, const Restart *restart) {
    TRY(stop_if_asked());
    TRY(recorder_create(job->simulation, job->means, job->folder, job->plan_text,
                        restart ? &restart->instant : NULL, &job->recorder));
    if (!restart)
        TRY(on_rank_zero(record_solids, job));
    const LoopOptions options = {.resumed = restart ? &restart->carryover : NULL,
                                 .folder = job->folder ? folder_path(job->folder) : "",
                                 .started = job->started};
    return loop_run(job->recorder, &options);
}

Status run_claim_folder(const RunOptions *options, const Case *c, Folder **result) {
    char *fallback = folder_default_path(options->source);
    const char *solid_files[MAX_SOLIDS];
    for (int i = 0; i < c->solid_count; i++)
        solid_files[i] = c->solids[i].file;
    const FolderOptions folder = {.path = options->folder ? options->folder : fallback,
                                  .force = options->force,
                                  .case_file = options->text ? NULL : options->source,
                                  .initial_file = c->initial.file,
                                  .solid_files = solid_files,
                                  .solid_count = c->solid_count};
    const Status status = folder_create(&folder, result);
    free(fallback);
    return status;
}

static Status create_folder(Job *job) {
    TRY(run_claim_folder(job->options, job->c, &job->folder));
    caller_say(ALFVEN_EVENT_FOLDER, folder_path(job->folder));
    return STATUS_OK;
}

static Status make_plan(Job *job) {
    TRY(run_share(job->options, &job->c));
    const Status found = find_device(job);
    if (found == STATUS_OK)
        TRY(budget_screen(job->c, &job->info));
    /* A mistake in the case is reported before the lack of a device. */
    TRY(plan_create(job->c, NULL, &job->plan));
    if (found != STATUS_OK)
        TRY(find_device(job));
    TRY(choose_precision(job, &job->info));
    return describe_plan(job, &job->info);
}

static Status set_up(Job *job) {
    if (!job->options->brief)
        log_note("%s", job->plan_text);
    TRY(on_rank_zero(warn_of_new_run, job));
    TRY(allocate(job));
    TRY(stop_if_asked());
    TRY(simulation_load_initial(job->simulation));
    initial_close(job->simulation->plan->initial);
    return STATUS_OK;
}

static Status start(Job *job) {
    TRY(make_plan(job));
    TRY(on_rank_zero(create_folder, job));
    TRY(set_up(job));
    TRY(means_create(job->simulation, &job->means));
    return proceed(job, NULL);
}

Status run_case(const RunOptions *options) {
    return perform(start, options);
}

static Status start_without_files(Job *job) {
    TRY(make_plan(job));
    return set_up(job);
}

Status run_open(const RunOptions *options, Job **job) {
    Job *opened = memory_new(1, sizeof *opened);
    *opened = (Job){.task = start_without_files, .options = options, .started = clock_seconds()};
    const Status status = memory_guard(run_task, opened);
    opened->options = NULL;
    if (status != STATUS_OK)
        run_close(opened);
    *job = status == STATUS_OK ? opened : NULL;
    return status;
}

void run_close(Job *job) {
    if (job)
        release(job);
    free(job);
}

Simulation *run_simulation(const Job *job) {
    return job->simulation;
}

const char *run_plan_text(const Job *job) {
    return job->plan_text;
}

typedef struct {
    Restart restart;
    bool settled; /* the case is unchanged, and the run that wrote the checkpoint got to sum up */
} Resumption;

static Status open_checkpoint(Job *job, Resumption *resumption) {
    TRY(folder_reopen(job->options->folder, &job->folder));
    caller_say(ALFVEN_EVENT_FOLDER, folder_path(job->folder));
    TRY(checkpoint_open(folder_path(job->folder), &job->checkpoint));
    TRY(restart_read(job->checkpoint, &resumption->restart));
    resumption->restart.origin.solids = job->solids_path = folder_file(job->folder, SOLIDS_FILE);
    bool changed = false;
    TRY(restart_case(job->checkpoint, job->folder, job->options->overrides, &job->c, &changed));
    char *summary = folder_file(job->folder, SUMMARY_FILE);
    resumption->settled = !changed && disk_kind(summary) != DISK_NOTHING;
    free(summary);
    return STATUS_OK;
}

static Status confirm_finished(Job *job) {
    TRY(restart_verify(job->checkpoint));
    const Instant *instant = &checkpoint_header(job->checkpoint)->instant;
    log_note("The run in %s has already finished, at t = %.6g (step %lld). To take it further, add "
             "--set %s.",
             folder_path(job->folder), instant->time, (long long)instant->step,
             instant->step < job->plan->timeline.steps ? "time.steady=null" : "time.end=TIME");
    return STATUS_OK;
}

static Status resume(Job *job) {
    Resumption resumption = {0};
    const Restart *restart = &resumption.restart;
    TRY(ranks_agree(ranks_self() == 0 ? open_checkpoint(job, &resumption) : STATUS_OK));
    ranks_broadcast(&resumption, sizeof resumption);
    TRY(share_case(&job->c));
    TRY(plan_create(job->c, &restart->origin, &job->plan));
    if (resumption.settled && loop_is_over(job->plan, restart->instant.step, &restart->carryover))
        return on_rank_zero(confirm_finished, job);
    TRY(find_device(job));
    TRY(describe_plan(job, &job->info));
    log_note("%s%sResuming at t = %.6g (step %lld).", job->options->brief ? "" : job->plan_text,
             job->options->brief ? "" : "\n", restart->instant.time,
             (long long)restart->instant.step);
    advice_give(job->plan);
    TRY(allocate(job));
    TRY(restart_load_state(job->checkpoint, restart->instant.step, job->simulation));
    TRY(means_create(job->simulation, &job->means));
    TRY(means_load(job->means, job->checkpoint));
    /* An open checkpoint would keep its disk space after the next one has replaced it. */
    if (job->checkpoint)
        checkpoint_free(job->checkpoint);
    job->checkpoint = NULL;
    return proceed(job, restart);
}

Status run_resume(const RunOptions *options) {
    return perform(resume, options);
}

static Status draw_solids(Job *job) {
    return drawing_write(job->plan, job->options->drawing);
}

static Status check(Job *job) {
    TRY(run_share(job->options, &job->c));
    /* The plan of a run that is too large for this machine is still of use for another. */
    if (budget_is_slow_to_plan(job->c) && find_device(job) == STATUS_OK)
        TRY(budget_screen(job->c, &job->info));
    TRY(plan_create(job->c, NULL, &job->plan));
    const Status found = find_device(job);
    if (job->options->device)
        TRY(found);
    TRY(choose_precision(job, found == STATUS_OK ? &job->info : NULL));
    const Status fits = found == STATUS_OK ? describe_plan(job, &job->info) : found;
    char *obstacle = memory_copy_string(error_message());
    Status status = fits == STATUS_OK ? STATUS_OK : describe_plan(job, NULL);
    if (status == STATUS_OK) {
        caller_say(ALFVEN_EVENT_PLAN, job->plan_text);
        status = on_rank_zero(warn_of_new_run, job);
    }
    if (status == STATUS_OK && job->options->drawing)
        status = on_rank_zero(draw_solids, job);
    if (status == STATUS_OK && found != STATUS_OK)
        log_warning("the case is valid, but cannot run here: %s", obstacle);
    else if (status == STATUS_OK && fits != STATUS_OK)
        status = FAIL(fits, "%s", obstacle);
    free(obstacle);
    return status;
}

Status run_check(const RunOptions *options) {
    return perform(check, options);
}
