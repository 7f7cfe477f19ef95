#include "validate/trial.h"

#include "analysis/interpolation.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "base/text.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_SETTINGS = 32, LINE = 512 };

/* Sets `buffer` from the arguments after `format`. */
#define FORMAT_INTO(buffer, format)                                                                \
    do {                                                                                           \
        va_list arguments_;                                                                        \
        va_start(arguments_, format);                                                              \
        vsnprintf(buffer, sizeof(buffer), format, arguments_);                                     \
        va_end(arguments_);                                                                        \
    } while (0)

static void restore_quotes(char *text) {
    for (text = strchr(text, '\''); text; text = strchr(text, '\''))
        *text = '"';
}

static void remove_field(Text *settings) {
    text_printf(settings,
                ";fluid.resistivity=null;initial.magnetic=null;initial.flux_function=null");
    for (const char *axis = "xyz"; *axis; axis++)
        text_printf(settings,
                    ";boundaries.%c.magnetic=null;boundaries.%c-.magnetic=null"
                    ";boundaries.%c+.magnetic=null",
                    *axis, *axis, *axis);
}

static Status load(Trial *trial, const char *extra) {
    const SchemeChoice *choice = &trial->choice;
    const CheckRow *row = trial->row;
    Text settings = {0};
    text_printf(&settings, "model={'name': '%s', 'lattice': '%s', 'collision': '%s'};",
                choice->model, choice->lattice, choice->collision);
    if (choice->magnetic_lattice)
        text_printf(&settings, "model.magnetic_lattice=%s;", choice->magnetic_lattice);
    text_printf(&settings, "%s;%s", row->settings ? row->settings : "", extra);
    if (!scheme_model_has_field(choice->model) && !scheme_model_has_potential(choice->model))
        remove_field(&settings);
    restore_quotes(settings.data);
    const char *items[MAX_SETTINGS];
    Overrides overrides = {items, 0};
    char *rest = NULL;
    for (char *item = strtok_r(settings.data, ";", &rest); item && overrides.count < MAX_SETTINGS;
         item = strtok_r(NULL, ";", &rest))
        items[overrides.count++] = item + strspn(item, " ");

    char *source = memory_copy_string(row->source);
    restore_quotes(source);
    const Status status = source[0] == '{' ? case_load_text("validation", source, strlen(source),
                                                            overrides, &trial->c)
                                           : case_load_bundled(source, overrides, &trial->c);
    free(source);
    text_free(&settings);
    return status;
}

Status trial_start(Trial *trial, const char *format, ...) {
    char extra[LINE];
    FORMAT_INTO(extra, format);
    trial_stop(trial);
    TRY(load(trial, extra));
    double lacking =
        trial->c->model.precision == PRECISION_DOUBLE && !trial->device->info.has_double;
    ranks_max(&lacking, 1);
    trial->lacks_double = lacking > 0;
    if (trial->lacks_double)
        return FAIL(STATUS_DEVICE, "the device has no double precision");
    TRY(simulation_create(trial->c, trial->device, &trial->simulation));
    return simulation_measure(trial->simulation, &trial->now);
}

void trial_stop(Trial *trial) {
    if (trial->simulation)
        simulation_free(trial->simulation);
    if (trial->c)
        case_free(trial->c);
    free(trial->values[FIELD_VELOCITY]);
    memset(trial->values, 0, sizeof trial->values);
    trial->simulation = NULL;
    trial->c = NULL;
}

/* Fields on their way from one simulation to the next. */
typedef struct {
    const Simulation *from, *to;
    double *values[FIELD_COUNT];
} Handover;

static Status take_fields(void *context) {
    Handover *handover = context;
    const Grid *grid = &handover->to->plan->c->grid;
    const FieldSource source = solver_fields(handover->from->solver);
    Interpolation *interpolation = interpolation_create(&source, grid);
    const FieldSource fields = interpolation_fields(interpolation);
    for (int field = FIELD_DENSITY; field < FIELD_MAGNETIC; field++)
        handover->values[field] = memory_new(grid_nodes(grid), sizeof(double));
    const Status status = fields.read(fields.context, 0, grid_nodes(grid), handover->values);
    interpolation_free(interpolation);
    const double ratio = handover->from->plan->sound_speed / handover->to->plan->sound_speed;
    double *density = handover->values[FIELD_DENSITY];
    for (size_t node = 0; node < grid_nodes(grid); node++)
        density[node] = 1 + (density[node] - 1) * ratio * ratio;
    return status;
}

static Status give_fields(void *context) {
    const Handover *handover = context;
    return solver_write_fields(handover->to->solver, 0, grid_nodes(&handover->to->plan->c->grid),
                               (const double *const *)handover->values);
}

Status trial_carry_on(Trial *trial, const char *settings) {
    Trial before = {.c = trial->c, .simulation = trial->simulation};
    trial->c = NULL;
    trial->simulation = NULL;
    Status status = trial_start(trial, "%s", settings);
    Handover handover = {.from = before.simulation, .to = trial->simulation};
    if (status == STATUS_OK)
        status = solver_visit(handover.from->solver, take_fields, &handover);
    if (status == STATUS_OK)
        status = solver_visit(handover.to->solver, give_fields, &handover);
    for (int field = 0; field < FIELD_COUNT; field++)
        free(handover.values[field]);
    trial_stop(&before);
    return status;
}

Status trial_run_to(Trial *trial, double time) {
    Simulation *simulation = trial->simulation;
    TRY(simulation_advance_to(simulation, timeline_step(&simulation->plan->timeline, time)));
    return simulation_measure(simulation, &trial->now);
}

Status trial_finish(Trial *trial) {
    return trial_run_to(trial, trial_end(trial));
}

double trial_time(const Trial *trial) {
    return simulation_time(trial->simulation);
}

double trial_end(const Trial *trial) {
    return trial->simulation->plan->timeline.end;
}

double trial_energy(const Trial *trial) {
    return trial->now.kinetic_energy + trial->now.magnetic_energy;
}

double trial_flow_rate(const Trial *trial) {
    const Solids *solids = trial->simulation->plan->solids;
    const double *size = trial->c->grid.size;
    return size[1] * size[2] * (solids ? solids->fluid_share : 1) * trial->now.mean_velocity[0];
}

static Status read_everything(void *context) {
    Trial *trial = context;
    const FieldSource source = solver_fields(trial->simulation->solver);
    return source.read(source.context, 0, grid_nodes(source.grid), trial->values);
}

Status trial_read(Trial *trial) {
    const size_t nodes = grid_nodes(&trial->c->grid);
    if (!trial->values[FIELD_VELOCITY]) {
        double *block = memory_new(6 * nodes, sizeof *block);
        for (size_t i = 0; i < 6; i++)
            trial->values[FIELD_VELOCITY + i] = block + i * nodes;
    }
    TRY(solver_visit(trial->simulation->solver, read_everything, trial));
    ranks_broadcast(trial->values[FIELD_VELOCITY], 6 * nodes * sizeof(double));
    return STATUS_OK;
}

typedef struct {
    Simulation *simulation;
    Spectra *means;
} SpectraTask;

static Status take_spectra(void *context) {
    const SpectraTask *task = context;
    const Spectra *spectra = NULL;
    TRY(fourier_spectra(task->simulation->fourier, task->simulation->solver, &spectra));
    *task->means = (Spectra){.mean_square_flux = spectra->mean_square_flux,
                             .longitudinal_ratio = spectra->longitudinal_ratio};
    return STATUS_OK;
}

Status trial_spectra(Trial *trial, Spectra *means) {
    TRY(solver_visit(trial->simulation->solver, take_spectra,
                     &(SpectraTask){trial->simulation, means}));
    ranks_broadcast(means, sizeof *means);
    return STATUS_OK;
}

void trial_print_heading(void) {
    printf("  %-38s %12s %12s %12s %10s\n", "", "measured", "reference", "tolerance", "off by");
}

typedef struct {
    char quantity[LINE], tolerance[32], deviation[32];
    double measured, reference;
} Figure;

static void record(Trial *trial, const Figure *figure, bool passed) {
    *(passed ? &trial->passed : &trial->missed) += 1;
    printf("  %-38s %12.7g %12.7g %12s %10s  %s\n", figure->quantity, figure->measured,
           figure->reference, figure->tolerance, figure->deviation, passed ? "ok" : "MISSED");
    fflush(stdout);
    if (!trial->figures)
        return;
    cJSON *entry = json_append(trial->figures, json_object());
    json_put(entry, "quantity", json_string(figure->quantity));
    json_put(entry, "measured", json_rounded(figure->measured, 7));
    json_put(entry, "reference", json_rounded(figure->reference, 7));
    json_put(entry, "tolerance", json_string(figure->tolerance));
    json_put(entry, "verdict", json_string(passed ? "ok" : "missed"));
}

void trial_near(Trial *trial, double measured, double reference, double share, const char *format,
                ...) {
    Figure figure = {.measured = measured, .reference = reference};
    FORMAT_INTO(figure.quantity, format);
    const double deviation = measured / reference - 1;
    snprintf(figure.tolerance, sizeof figure.tolerance, "%g %%", 100 * share);
    snprintf(figure.deviation, sizeof figure.deviation, "%+.3f %%", 100 * deviation);
    record(trial, &figure, fabs(deviation) <= share);
}

void trial_small(Trial *trial, double measured, double limit, const char *format, ...) {
    Figure figure = {.measured = measured};
    FORMAT_INTO(figure.quantity, format);
    snprintf(figure.tolerance, sizeof figure.tolerance, "%g", limit);
    record(trial, &figure, fabs(measured) <= limit);
}

void trial_within(Trial *trial, double measured, double reference, double low, double high,
                  const char *format, ...) {
    Figure figure = {.measured = measured, .reference = reference};
    FORMAT_INTO(figure.quantity, format);
    if (isinf(low) || isinf(high))
        snprintf(figure.tolerance, sizeof figure.tolerance, "%s %g",
                 isinf(low) ? "<=" : ">=", isinf(low) ? high : low);
    else
        snprintf(figure.tolerance, sizeof figure.tolerance, "%g to %g", low, high);
    record(trial, &figure, measured >= low && measured <= high);
}

void trial_order(Trial *trial, double coarse, double fine, const char *what) {
    trial_within(trial, log2(coarse / fine), 2, 1.8, INFINITY, "order of %s", what);
}
