#include "run/progress.h"

#include "base/caller.h"
#include "base/ranks.h"
#include "system/clock.h"
#include "system/signals.h"

Status progress_advance(Simulation *simulation, Pace *pace, int64_t limit, int64_t last) {
    const int64_t from = solver_step(simulation->solver), batch = pace_batch(pace);
    const int64_t to = limit - from < batch ? limit : from + batch;
    const int64_t zero = simulation->plan->timeline.zero;
    const double started = clock_seconds();
    TRY(simulation_advance_to(simulation, to));
    /* Every rank must come to the same next batch. */
    double seconds = clock_seconds() - started;
    ranks_max(&seconds, 1);
    pace_record(pace, to - from, seconds);
    caller_tell(&(alfven_event){.kind = ALFVEN_EVENT_PROGRESS,
                                .text = pace->may_settle ? "time.steady" : "",
                                .step = to,
                                .last_step = last,
                                .time = simulation_time(simulation),
                                .mlups = pace_mlups(pace),
                                .share = (double)(to - zero) / (double)(last - zero)});
    return STATUS_OK;
}

Status progress_stop_request(void) {
    double status = caller_poll();
    ranks_max(&status, 1);
    return (Status)status;
}

const char *progress_stop_cause(Status stop) {
    const int number = (int)stop - STATUS_SIGNAL;
    const bool named =
        number == SIGNAL_HANG_UP || number == SIGNAL_INTERRUPT || number == SIGNAL_TERMINATE;
    return named ? signals_name(number) : "the caller";
}
