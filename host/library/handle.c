#include "library/handle.h"

#include "base/log.h"
#include "base/memory.h"
#include "base/words.h"
#include "plan/output_units.h"
#include "run/loop.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

Status handle_serve(alfven_simulation *handle, Status (*task)(void *context), void *context) {
    TRY(request_require(handle, "the simulation"));
    return caller_serve(&handle->caller, task, context);
}

static void add_dataset(alfven_simulation *handle, Dataset dataset) {
    const Plan *plan = handle->simulation->plan;
    const Grid *grid = &plan->c->grid;
    const FieldDeclaration *declared = field_named(&plan->scheme.fields, dataset.name);
    const OutputUnits units = output_units(&plan->c->units);
    NamedField *field = &handle->fields[handle->field_count++];
    *field = (NamedField){.shown = {.name = dataset.name,
                                    .count = 1,
                                    .value_bytes = dataset.value_bytes,
                                    .settable = declared && declared->imposed},
                          .dataset = dataset,
                          .unit = declared ? output_unit_of(&units, declared->dimension) : 1};
    alfven_field *shown = &field->shown;
    for (int axis = grid->dimensions == 3 ? 2 : 1; axis >= 0; axis--)
        if (dataset.field < DATASET_AXIS || dataset.field == DATASET_AXIS + axis)
            shown->shape[shown->rank++] = (size_t)grid->n[axis];
    if (dataset.components > 1)
        shown->shape[shown->rank++] = (size_t)dataset.components;
    for (int i = 0; i < shown->rank; i++)
        shown->count *= shown->shape[i];
}

static void list_fields(alfven_simulation *handle) {
    static const char *const axes[] = {"x", "y", "z"};
    const Plan *plan = handle->simulation->plan;
    const Grid *grid = &plan->c->grid;
    const SnapshotContents contents =
        snapshot_contents(grid, plan->c->model.precision, &plan->scheme.fields);
    handle->field_count = 0;
    for (int i = 0; i < contents.count; i++)
        if (contents.datasets[i].field != DATASET_FLUX || fourier_has_flux(grid, &plan->scheme))
            add_dataset(handle, contents.datasets[i]);
    for (int axis = 0; axis < (grid->dimensions == 3 ? 3 : 2); axis++)
        add_dataset(handle, (Dataset){axes[axis], DATASET_AXIS + axis, 1, sizeof(double)});
}

void handle_forget_history(alfven_simulation *handle) {
    handle->simulation->healthy_step = -1;
    handle->health = (Health){0};
    text_free(&handle->warned);
    handle->first_density = NAN;
    handle->diverged = false;
}

static Status open_job(alfven_simulation *handle, const RunOptions *options) {
    Job *job = NULL;
    TRY(run_open(options, &job));
    Job *earlier = handle->job;
    handle->job = job;
    handle->simulation = run_simulation(job);
    handle->pace = loop_pace(handle->simulation);
    handle_forget_history(handle);
    list_fields(handle);
    row_fill(&handle->row, handle->simulation->plan, &(Diagnostics){0}, 1);
    run_close(earlier);
    return STATUS_OK;
}

Status handle_replan(alfven_simulation *handle, double speed) {
    char setting[128] = "time.speed=";
    strncat(setting, number_text(speed).text, sizeof(Word));
    const char *const overrides[] = {setting, "model.precision=null"};
    return open_job(handle, &(RunOptions){.loaded = handle->simulation->plan->c,
                                          .overrides = {overrides, 1 + handle->free_precision},
                                          .device = handle->device});
}

Status handle_measure(alfven_simulation *handle) {
    Simulation *simulation = handle->simulation;
    if (simulation->healthy_step == solver_step(simulation->solver))
        return STATUS_OK;
    Diagnostics diagnostics;
    const Status status = simulation_measure(simulation, &diagnostics);
    handle->diverged = status == STATUS_DIVERGED;
    TRY(status);
    if (isnan(handle->first_density))
        handle->first_density = diagnostics.mean_density;
    row_fill(&handle->row, simulation->plan, &diagnostics, handle->first_density);
    return STATUS_OK;
}

const NamedField *handle_field(const alfven_simulation *handle, const char *name) {
    for (size_t i = 0; handle && name && i < handle->field_count; i++)
        if (strcmp(handle->fields[i].shown.name, name) == 0)
            return &handle->fields[i];
    return NULL;
}

static Status refuse_name(const alfven_simulation *handle, const char *name, bool setting) {
    Text list = {0};
    for (const NamedField *field = handle->fields; field < handle->fields + handle->field_count;
         field++)
        if (field->shown.settable || !setting)
            text_printf(&list, "%s%s", list.length ? ", " : "", field->shown.name);
    error_set("this simulation has no field \"%s\"%s. It has: %s.",
              word_shown(name, strlen(name)).text, setting ? " that can be set" : "", list.data);
    text_free(&list);
    return STATUS_USAGE;
}

Status handle_match(const alfven_simulation *handle, const alfven_array *array, bool setting,
                    const NamedField **field) {
    TRY(request_require(array->name, "the field's name"));
    *field = handle_field(handle, array->name);
    if (!*field || (setting && !(*field)->shown.settable))
        return refuse_name(handle, array->name, setting);
    if (array->count != (*field)->shown.count)
        return FAIL(STATUS_USAGE, "%s has %zu values, and the array has %zu.", array->name,
                    (*field)->shown.count, array->count);
    return request_require(array->values, "the array");
}

typedef struct {
    Request request;
    alfven_simulation *handle;
    Case *c;
} Creation;

static void copy_options(const Request *request, alfven_simulation *handle) {
    const char *const *settings = request->caller.settings;
    size_t count = 0;
    while (settings && settings[count])
        count++;
    handle->settings = memory_new(count + 1, sizeof *handle->settings);
    for (size_t i = 0, kept = 0; i < count; i++)
        if (strncmp(settings[i], "ALFVEN_", strlen("ALFVEN_")) == 0)
            handle->settings[kept++] = memory_copy_string(settings[i]);
    handle->caller = request->caller;
    handle->caller.settings = (const char *const *)handle->settings;
    if (request->run.device)
        handle->device = memory_copy_string(request->run.device);
}

/* A case that starts at rest may be waiting for arrays. Any speed will do until they come. */
static Status open_without_speed(alfven_simulation *handle, RunOptions options) {
    handle->lacks_speed = memory_copy_string(error_message());
    options.overrides = (Overrides){(const char *const[]){"time.speed=1"}, 1};
    const LogLevel level = log_set_level(LOG_NOTHING);
    const Status status = open_job(handle, &options);
    log_set_level(level);
    return status == STATUS_USAGE ? FAIL(status, "%s", handle->lacks_speed) : status;
}

static Status create(void *context) {
    Creation *creation = context;
    alfven_simulation *handle = creation->handle = memory_new(1, sizeof *handle);
    copy_options(&creation->request, handle);
    TRY(run_load(&creation->request.run, &creation->c));
    const Case *c = creation->c;
    handle->free_precision = !c->model.has_precision;
    const RunOptions options = {
        .loaded = c,
        .overrides = {(const char *const[]){"model.precision=null"}, handle->free_precision},
        .device = handle->device};
    const Status status = open_job(handle, &options);
    const bool may_lack_speed = c->time.speed == 0 && isnan(c->time.step);
    return status == STATUS_USAGE && may_lack_speed ? open_without_speed(handle, options) : status;
}

int alfven_create(const char *source, const alfven_options *options,
                  alfven_simulation **simulation) {
    TRY(request_require(simulation, "the place for the simulation"));
    *simulation = NULL;
    Creation creation = {0};
    TRY(request_read(source, options, &creation.request));
    const Status status = caller_serve(&creation.request.caller, create, &creation);
    case_free(creation.c);
    if (status == STATUS_OK)
        *simulation = creation.handle;
    else
        alfven_close(creation.handle);
    return (int)status;
}

static Status close_job(void *job) {
    run_close(job);
    return STATUS_OK;
}

void alfven_close(alfven_simulation *simulation) {
    if (!simulation)
        return;
    memory_guard(close_job, simulation->job);
    for (char **setting = simulation->settings; setting && *setting; setting++)
        free(*setting);
    free((void *)simulation->settings);
    free(simulation->device);
    free(simulation->lacks_speed);
    text_free(&simulation->warned);
    free(simulation);
}

const char *alfven_plan(const alfven_simulation *simulation) {
    return simulation ? run_plan_text(simulation->job) : "";
}
