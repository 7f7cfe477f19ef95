#include "run/recorder.h"

#include "base/memory.h"
#include "base/ranks.h"
#include "plan/output_units.h"

#include <stdlib.h>
#include <string.h>

static Sample *list_samples(const CaseOutput *output) {
    Sample *samples =
        memory_new((size_t)output->probe_count + (size_t)output->profile_count, sizeof *samples);
    Sample *next = samples;
    for (int i = 0; i < output->probe_count; i++, next++) {
        next->name = output->probes[i].name;
        memcpy(next->point, output->probes[i].point, sizeof next->point);
    }
    for (int i = 0; i < output->profile_count; i++, next++) {
        next->name = output->profiles[i].name;
        next->axis = output->profiles[i].axis;
        memcpy(next->point, output->profiles[i].point, sizeof next->point);
    }
    return samples;
}

const char *recorder_warning(Recorder *recorder, size_t index) {
    const Simulation *simulation = recorder->simulation;
    const bool found = simulation->healthy_step >= 0 &&
                       health_warning(&recorder->health, simulation->plan, simulation->healthy_step,
                                      &simulation->healthy, index, &recorder->warning);
    return found ? recorder->warning.data : NULL;
}

static const char *offer_warning(void *recorder, size_t index) {
    return recorder_warning(recorder, index);
}

static Status open_results(Recorder *recorder, const Folder *folder, const char *plan_text,
                           const Instant *resume) {
    const Plan *plan = recorder->simulation->plan;
    const Case *c = plan->c;
    row_fill(&recorder->header, plan, &(Diagnostics){0}, 1);
    for (size_t i = 0; i < recorder->header.count; i++)
        recorder->columns[i] = recorder->header.names[i];
    recorder->samples = list_samples(&c->output);
    health_carried(&recorder->health, recorder->carried);
    steadiness_carried(&recorder->steadiness, recorder->carried + HEALTH_CARRIED);
    const ResultsOptions options = {
        .grid = &c->grid,
        .solids = plan->solids,
        .precision = c->model.precision,
        .fields = &plan->scheme.fields,
        .pictures = &plan->pictures,
        .title = c->title,
        .case_text = c->json,
        .plan = plan_text,
        .columns = recorder->columns,
        .column_count = recorder->header.count,
        .si = c->units.si,
        .warning = offer_warning,
        .warning_context = recorder,
        .carried = recorder->carried,
        .carried_count = HEALTH_CARRIED + (c->time.steady > 0 ? STEADINESS_CARRIED : 0),
        .probes = recorder->samples,
        .profiles = recorder->samples + c->output.probe_count,
        .probe_count = (size_t)c->output.probe_count,
        .profile_count = (size_t)c->output.profile_count,
        .interpolate = c->output.interpolate,
        .means = c->output.has_average,
        .resume = resume,
    };
    return results_create(folder, &options, &recorder->results);
}

Status recorder_create(Simulation *simulation, Means *means, const Folder *folder,
                       const char *plan_text, const Instant *resume, Recorder **recorder) {
    *recorder = memory_new(1, sizeof **recorder);
    (*recorder)->simulation = simulation;
    (*recorder)->means = means;
    const Status status = ranks_agree(
        ranks_self() == 0 ? open_results(*recorder, folder, plan_text, resume) : STATUS_OK);
    if (status != STATUS_OK) {
        recorder_free(*recorder);
        *recorder = NULL;
        return status;
    }
    ranks_broadcast(&(*recorder)->health, sizeof(Health));
    ranks_broadcast(&(*recorder)->steadiness, sizeof(Steadiness));
    return STATUS_OK;
}

void recorder_free(Recorder *recorder) {
    if (!recorder)
        return;
    if (recorder->results)
        results_free(recorder->results);
    text_free(&recorder->warning);
    free(recorder->samples);
    free(recorder);
}

Instant recorder_instant(const Recorder *recorder) {
    return (Instant){solver_step(recorder->simulation->solver),
                     simulation_time(recorder->simulation)};
}

int64_t recorder_next(const Recorder *recorder) {
    const Plan *plan = recorder->simulation->plan;
    const double intervals[] = {plan->every.diagnostics, plan->every.fields, plan->every.images,
                                plan->every.spectra};
    int64_t first = TIMELINE_NEVER;
    for (size_t i = 0; i < COUNT_OF(intervals); i++) {
        const int64_t next =
            timeline_next(&plan->timeline, intervals[i], solver_step(recorder->simulation->solver));
        first = next < first ? next : first;
    }
    return first;
}

/* One step's output. */
typedef struct {
    Recorder *recorder;
    Instant instant;
    DiagnosticsRow row;
    bool endpoint;
    Conversion conversion;
    FieldSource fields;
} OutputStep;

static bool is_due(const OutputStep *now, double every) {
    const Timeline *timeline = &now->recorder->simulation->plan->timeline;
    return every > 0 && (now->endpoint || timeline_falls_on(timeline, every, now->instant.step));
}

static double *scaled_copy(const double *values, size_t count, double factor) {
    double *copy = memory_new(count, sizeof *copy);
    for (size_t i = 0; i < count; i++)
        copy[i] = values[i] * factor;
    return copy;
}

static Status write_spectra(const OutputStep *now) {
    const Simulation *simulation = now->recorder->simulation;
    const Spectra *spectra = NULL;
    TRY(fourier_spectra(simulation->fourier, simulation->solver, &spectra));
    const size_t count = (size_t)spectra->shells;
    const double unit = now->conversion.units.magnetic;
    double *magnetic =
        spectra->magnetic ? scaled_copy(spectra->magnetic, count, unit * unit) : NULL;
    double *k = memory_new(count, sizeof *k);
    for (size_t shell = 0; shell < count; shell++)
        k[shell] = (double)shell * spectra->shell_width;
    const Shells shells = {.count = count,
                           .k = k,
                           .kinetic = spectra->kinetic,
                           .magnetic = magnetic,
                           .mean_square_flux = spectra->mean_square_flux * unit * unit,
                           .longitudinal_ratio = spectra->longitudinal_ratio};
    const Status status = results_spectra(now->recorder->results, now->instant, &shells);
    free(k);
    free(magnetic);
    return status;
}

static Status write_snapshot(const OutputStep *now) {
    const Simulation *simulation = now->recorder->simulation;
    const Grid *grid = now->fields.grid;
    const double *flux = NULL, unit = now->conversion.units.magnetic;
    if (fourier_has_flux(grid, &simulation->plan->scheme))
        TRY(fourier_flux(simulation->fourier, simulation->solver, &flux));
    double *converted = flux && unit != 1 ? scaled_copy(flux, grid_nodes(grid), unit) : NULL;
    const Status status = results_snapshot(now->recorder->results, now->instant, &now->fields,
                                           converted ? converted : flux);
    free(converted);
    return status;
}

static Status write_occasion(void *context) {
    OutputStep *now = context;
    const Recorder *recorder = now->recorder;
    const Plan *plan = recorder->simulation->plan;
    now->conversion = (Conversion){solver_fields(recorder->simulation->solver),
                                   output_units(&plan->c->units), &plan->scheme.fields};
    now->fields = output_units_fields(&now->conversion);
    const bool row_due = is_due(now, plan->every.diagnostics);
    const bool fields_due = is_due(now, plan->every.fields);
    if (row_due)
        TRY(results_diagnostics(recorder->results, now->instant, now->row.values));
    /* Whoever asks for probes or profiles gets at least the first and the last. */
    if (row_due || now->endpoint)
        TRY(results_probes(recorder->results, now->instant, &now->fields));
    if (fields_due || now->endpoint)
        TRY(results_profiles(recorder->results, now->instant, &now->fields));
    if (is_due(now, plan->every.spectra))
        TRY(write_spectra(now));
    if (fields_due)
        TRY(write_snapshot(now));
    if (is_due(now, plan->every.images))
        TRY(results_pictures(recorder->results, now->instant, &now->fields));
    return STATUS_OK;
}

Status recorder_write(Recorder *recorder, const Diagnostics *diagnostics, double first_density,
                      bool endpoint) {
    OutputStep now = {
        .recorder = recorder, .instant = recorder_instant(recorder), .endpoint = endpoint};
    row_fill(&now.row, recorder->simulation->plan, diagnostics, first_density);
    return solver_visit(recorder->simulation->solver, write_occasion, &now);
}

static Status follow_writing(Recorder *recorder, Status (*ask)(Results *results)) {
    const Status status = recorder->results ? ask(recorder->results) : STATUS_OK;
    if (recorder->results)
        recorder->checkpoints = results_checkpoints(recorder->results);
    ranks_broadcast(&recorder->checkpoints, sizeof recorder->checkpoints);
    return ranks_agree(status);
}

Status recorder_check(Recorder *recorder) {
    return follow_writing(recorder, results_check);
}

Status recorder_drain(Recorder *recorder) {
    return follow_writing(recorder, results_drain);
}
