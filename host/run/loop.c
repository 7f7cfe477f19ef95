#include "run/loop.h"

#include "base/caller.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "plan/quantity.h"
#include "run/pace.h"
#include "run/progress.h"
#include "system/clock.h"

#include <math.h>
#include <stdlib.h>

/* Once the flow is suspiciously fast, looks for divergence come this close together, so that the
 * place is caught before the damage has spread. */
enum { ALERT_STEPS = 32 };
#define ALERT_MACH 0.5

typedef struct {
    const LoopOptions *options;
    Recorder *recorder;
    Simulation *simulation;
    const Plan *plan;
    Carryover carryover;
    Pace pace;
    int64_t first_step;
    double checkpoint_due; /* wall time */
    int64_t checkpoints;   /* begun */
    /* The checkpoint that a signal asked for, until the user is told that it is on the disk. */
    int64_t requested; /* its number, from 1; or 0 */
    Instant requested_instant;
    Status stop; /* that the caller asked for */
} Loop;

static int64_t step_of(const Loop *loop) {
    return solver_step(loop->simulation->solver);
}

static int64_t earlier(int64_t a, int64_t b) {
    return a < b ? a : b;
}

bool loop_is_over(const Plan *plan, int64_t step, const Carryover *carryover) {
    const bool steady =
        carryover->steady_below > 0 && plan->c->time.steady >= carryover->steady_below;
    /* A later end may have brought a change of the force into the run. */
    return step >= plan->timeline.steps || (steady && steadiness_drive_stays(plan, step));
}

static bool is_over(const Loop *loop) {
    return loop->carryover.steady_below > 0 || step_of(loop) >= loop->plan->timeline.steps;
}

static int64_t next_steady_check(const Loop *loop) {
    return loop->plan->c->time.steady > 0
               ? steadiness_next(&loop->recorder->steadiness, step_of(loop))
               : TIMELINE_NEVER;
}

static Status check_steadiness(Loop *loop) {
    bool steady = false;
    TRY(steadiness_look(&loop->recorder->steadiness, loop->simulation, &steady));
    if (steady)
        loop->carryover.steady_below = loop->plan->c->time.steady;
    return STATUS_OK;
}

int64_t loop_next_watch(const Simulation *simulation, const Health *health) {
    const bool alert = simulation->healthy.max_mach > ALERT_MACH;
    return earlier(health_next(health),
                   alert ? simulation->healthy_step + ALERT_STEPS : TIMELINE_NEVER);
}

Status loop_adapt(Simulation *simulation, Health *health, double *ratio) {
    const Timeline before = simulation->plan->timeline;
    double dt = plan_suitable_step(simulation->plan, &simulation->healthy);
    ranks_broadcast(&dt, sizeof dt);
    *ratio = dt / before.dt;
    if (fabs(*ratio - 1) < 1e-9) {
        *ratio = 1;
        return STATUS_OK;
    }
    health_look(health, simulation->plan, simulation->healthy_step, &simulation->healthy);
    ranks_broadcast(health, sizeof *health);
    TRY(simulation_change_step(simulation, dt));
    health_follow(health, &before, &simulation->plan->timeline);
    return STATUS_OK;
}

Pace loop_pace(const Simulation *simulation) {
    return (Pace){.nodes = (double)grid_nodes(&simulation->plan->c->grid),
                  .blocks = simulation->device->info.kind == DEVICE_CPU};
}

/* Leaves this step's diagnostics in simulation->healthy. */
static Status measure(Loop *loop) {
    Diagnostics diagnostics;
    if (loop->simulation->healthy_step == step_of(loop))
        return STATUS_OK;
    return simulation_measure(loop->simulation, &diagnostics);
}

static Status check_health(Loop *loop) {
    Health *health = &loop->recorder->health;
    TRY(measure(loop));
    if (step_of(loop) >= health_next(health))
        health_look(health, loop->plan, step_of(loop), &loop->simulation->healthy);
    /* Every rank must come to the same next look. */
    ranks_broadcast(health, sizeof *health);
    return STATUS_OK;
}

static Status write_output(Loop *loop, bool endpoint) {
    TRY(measure(loop));
    return recorder_write(loop->recorder, &loop->simulation->healthy, loop->carryover.first_density,
                          endpoint);
}

static Status sample_if_due(Loop *loop) {
    if (step_of(loop) < means_next(loop->recorder->means))
        return STATUS_OK;
    TRY(measure(loop));
    return means_sample(loop->recorder->means);
}

static void schedule_checkpoint(Loop *loop) {
    const double every = loop->plan->c->output.checkpoint_every;
    loop->checkpoint_due = every > 0 ? clock_seconds() + every : INFINITY;
}

static Status write_checkpoint(Loop *loop) {
    TRY(measure(loop));
    TRY(restart_write(loop->recorder, &loop->carryover));
    loop->checkpoints++;
    schedule_checkpoint(loop);
    return means_write(loop->recorder->means, loop->recorder->results);
}

static Status adapt(Loop *loop) {
    Recorder *recorder = loop->recorder;
    double ratio = 1;
    TRY(measure(loop));
    TRY(loop_adapt(loop->simulation, &recorder->health, &ratio));
    if (ratio == 1)
        return STATUS_OK;
    means_follow(recorder->means, ratio);
    steadiness_interrupt(&recorder->steadiness);
    return loop->plan->c->time.steady > 0 ? check_steadiness(loop) : STATUS_OK;
}

/* One batch of steps, and whatever falls on its last. */
static Status advance(Loop *loop) {
    const int64_t output = recorder_next(loop->recorder);
    const int64_t steady = next_steady_check(loop), last = loop->plan->timeline.steps;
    const int64_t watch = loop_next_watch(loop->simulation, &loop->recorder->health);
    const int64_t pacing = simulation_next_pacing(loop->simulation);
    const int64_t event = earlier(earlier(output, last), earlier(earlier(steady, watch), pacing));
    TRY(progress_advance(loop->simulation, &loop->pace,
                         earlier(event, means_next(loop->recorder->means)), last));
    const int64_t to = step_of(loop);

    TRY(sample_if_due(loop));
    if (to == watch || to == steady)
        TRY(check_health(loop));
    if (to == steady)
        TRY(check_steadiness(loop));
    if (to == output && !is_over(loop))
        TRY(write_output(loop, false));
    return to == pacing && !is_over(loop) ? adapt(loop) : STATUS_OK;
}

static Status follow_writing(Loop *loop, Status (*follow)(Recorder *recorder)) {
    const Status status = follow(loop->recorder);
    if (loop->requested > 0 && loop->recorder->checkpoints >= loop->requested) {
        log_note("Wrote a checkpoint at t = %.6g (step %lld).", loop->requested_instant.time,
                 (long long)loop->requested_instant.step);
        loop->requested = 0;
    }
    return status;
}

static Status answer_requests(Loop *loop) {
    loop->stop = progress_stop_request();
    double wishes[] = {caller_take_checkpoint_request(), clock_seconds() >= loop->checkpoint_due};
    ranks_max(wishes, COUNT_OF(wishes));
    if (loop->stop || wishes[0] > 0 || wishes[1] > 0)
        TRY(write_checkpoint(loop));
    /* An earlier checkpoint is on the disk once a later one has begun. */
    TRY(follow_writing(loop, recorder_check));
    if (wishes[0] > 0) {
        loop->requested = loop->checkpoints;
        loop->requested_instant = recorder_instant(loop->recorder);
    }
    return STATUS_OK;
}

static Status step_to_end(Loop *loop) {
    TRY(check_health(loop));
    TRY(sample_if_due(loop));
    if (!loop->options->resumed) {
        loop->carryover.first_density = loop->simulation->healthy.mean_density;
        TRY(write_output(loop, true));
    }
    if (!loop_is_over(loop->plan, step_of(loop), &loop->carryover))
        loop->carryover.steady_below = 0;
    if (loop->plan->c->time.steady > 0)
        TRY(check_steadiness(loop));
    schedule_checkpoint(loop);
    while (!is_over(loop)) {
        TRY(answer_requests(loop));
        if (loop->stop)
            return STATUS_OK;
        TRY(advance(loop));
    }
    TRY(write_output(loop, true));
    /* Even with checkpoints off: one that a signal left behind must not fall out of date. */
    caller_poll();
    double wanted = loop->plan->c->output.checkpoint_every > 0 || loop->options->resumed ||
                    loop->checkpoints > 0 || caller_take_checkpoint_request();
    ranks_max(&wanted, 1);
    return wanted > 0 ? write_checkpoint(loop)
                      : means_write(loop->recorder->means, loop->recorder->results);
}

static Status write_summary(const Loop *loop, Outcome outcome, const char *reason) {
    const Plan *plan = loop->plan;
    enum { OF_THE_FIELD = 4 }; /* the last so many */
    const NamedNumber lattice[] = {
        {"dx", plan->units.dx},
        {"dt", plan->units.dt},
        {"tau", plan->scheme.tau},
        {"sound_speed", plan->sound_speed},
        {"mach", plan->mach},
        {"reynolds", plan->reynolds},
        {"tau_magnetic", plan->scheme.tau_magnetic},
        {"magnetic_reynolds", plan->magnetic_reynolds},
        {"magnetic_prandtl", plan->prandtl},
        {"hartmann", plan->hartmann},
    };
    SolveCounts counts = {0};
    const bool solved = solver_solve_counts(loop->simulation->solver, &counts);
    const NamedNumber solves[] = {
        {"solves", counts.solves},
        {"steps_per_solve", plan->force_period},
        {"mean_iterations", counts.iterations / counts.solves},
        {"max_iterations", counts.most_iterations},
        {"max_residual", counts.residual},
    };
    const double seconds = clock_seconds() - loop->options->started;
    const double updates = loop->pace.nodes * (double)(step_of(loop) - loop->first_step);
    char *scheme = scheme_name(&plan->scheme);
    const Summary summary = {.outcome = outcome,
                             .reason = reason,
                             .instant = recorder_instant(loop->recorder),
                             .mlups = pace_mlups(&loop->pace),
                             .overall_mlups = updates / seconds / 1e6,
                             .wall_seconds = seconds,
                             .device = loop->simulation->device->info.name,
                             .scheme = scheme,
                             .ranks = ranks_count(),
                             .lattice = lattice,
                             .lattice_count =
                                 COUNT_OF(lattice) - (case_conducts(plan->c) ? 0 : OF_THE_FIELD),
                             .solves = solves,
                             .solve_count = solved ? COUNT_OF(solves) : 0};
    const Status status = results_finish(loop->recorder->results, &summary);
    free(scheme);
    return status;
}

static Status finish(const Loop *loop, Outcome outcome, const char *reason) {
    return ranks_agree(ranks_self() == 0 ? write_summary(loop, outcome, reason) : STATUS_OK);
}

static void warn_of_unsteadiness(const Loop *loop) {
    Text cause = {0};
    steadiness_explain(&loop->recorder->steadiness, loop->plan, &cause);
    log_warning("the run ended before the flow became steady to %g. %s", loop->plan->c->time.steady,
                cause.data);
    text_free(&cause);
}

static Status end_finished(const Loop *loop) {
    const Plan *plan = loop->plan;
    const bool steady = loop->carryover.steady_below > 0;
    TRY(finish(loop, OUTCOME_FINISHED, steady ? "the flow became steady" : NULL));
    if (ranks_self() > 0)
        return STATUS_OK;
    for (size_t i = 0; recorder_warning(loop->recorder, i); i++)
        log_warning("%s", recorder_warning(loop->recorder, i));
    if (plan->c->time.steady > 0 && !steady)
        warn_of_unsteadiness(loop);
    const double from = plan->c->output.average_from;
    if (loop->recorder->means && !means_have_begun(loop->recorder->means) &&
        !(from > plan->c->time.end))
        log_warning("the run ended before output.average_from, %g, so it has no means. Resume it "
                    "%s.",
                    from, steady ? "with time.steady=null" : "to a later time");
    log_note("%s at t = %.6g, step %lld, in %s (%.*f MLUPS). Results: %s/report.html",
             steady ? "Steady" : "Finished", simulation_time(loop->simulation),
             (long long)step_of(loop),
             quantity_duration(clock_seconds() - loop->options->started).text,
             pace_mlups(&loop->pace) < 10, pace_mlups(&loop->pace), loop->options->folder);
    return STATUS_OK;
}

static Status end_interrupted(const Loop *loop) {
    const char *name = progress_stop_cause(loop->stop);
    TRY(finish(loop, OUTCOME_INTERRUPTED, name));
    return FAIL(loop->stop,
                "stopped by %s at t = %.6g (step %lld), with a checkpoint. To continue: alfven "
                "resume \"%s\"",
                name, simulation_time(loop->simulation), (long long)step_of(loop),
                loop->options->folder);
}

static Status end_diverged(const Loop *loop) {
    char *reason = memory_copy_string(error_message());
    if (finish(loop, OUTCOME_DIVERGED, reason) != STATUS_OK)
        log_warning("%s", error_message());
    error_set("%s The output up to then is in %s.", reason, loop->options->folder);
    free(reason);
    return STATUS_DIVERGED;
}

Status loop_run(Recorder *recorder, const LoopOptions *options) {
    Simulation *simulation = recorder->simulation;
    const int64_t step = solver_step(simulation->solver);
    Loop loop = {.options = options,
                 .recorder = recorder,
                 .simulation = simulation,
                 .plan = simulation->plan,
                 .carryover = options->resumed ? *options->resumed : (Carryover){0},
                 .pace = loop_pace(simulation),
                 .first_step = step};
    loop.pace.may_settle = loop.plan->c->time.steady > 0;
    const Status stepped = step_to_end(&loop);
    /* A write that fails was asked for before whatever else ended the run, so it comes first. */
    const Status written = follow_writing(&loop, recorder_drain);
    const Status status = written != STATUS_OK ? written : stepped;
    if (status == STATUS_OK)
        return loop.stop ? end_interrupted(&loop) : end_finished(&loop);
    if (status == STATUS_DIVERGED)
        return end_diverged(&loop);
    if (options->resumed || recorder->checkpoints > 0)
        error_set("%s\nThe last checkpoint is whole. To continue from it: alfven resume \"%s\"",
                  error_message(), options->folder);
    else if (simulation->device->lost)
        error_set("%s\nThere is no checkpoint yet. Run the case again with --force, and with a "
                  "shorter output.checkpoint_every to lose less.",
                  error_message());
    return status;
}
