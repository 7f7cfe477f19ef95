/* Replacing a simulation's state by a caller's arrays. */
#include "base/integers.h"
#include "base/log.h"
#include "base/memory.h"
#include "initial/statics.h"
#include "library/arrays.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* How much faster than the plan's speed arrays may be, before the step is chosen anew; and before
 * a step that must stay is warned of. */
#define SPEED_MARGIN 1.1
#define MACH_MARGIN 1.5
#define HARMLESS_MACH 0.1

typedef struct {
    alfven_simulation *handle;
    const alfven_array *arrays;
    size_t count;
    GivenArray given[FIELD_COUNT]; /* by the first place of the field */
    double speeds[FIELD_COUNT];
    /* Where each place of the state comes from: at most one of these is set. */
    const GivenArray *arrays_at[FIELD_COUNT];
    double *kept[FIELD_COUNT];
    bool balances;
    Waves pressure;
    double *block;
} Assignment;

static const Plan *plan_of(const Assignment *assignment) {
    return assignment->handle->simulation->plan;
}

static Status check_arrays(Assignment *assignment) {
    for (size_t i = 0; i < assignment->count; i++) {
        const alfven_array *array = &assignment->arrays[i];
        const NamedField *field = NULL;
        TRY(handle_match(assignment->handle, array, true, &field));
        GivenArray *given = &assignment->given[field->dataset.field];
        if (given->field)
            return FAIL(STATUS_USAGE, "%s is given twice. Give one array for it.", array->name);
        *given = (GivenArray){field, array->values};
        TRY(array_check(given, &plan_of(assignment)->c->grid,
                        &assignment->speeds[field->dataset.field]));
    }
    return STATUS_OK;
}

static Status read_kept(void *context) {
    Assignment *assignment = context;
    const FieldSource source = solver_fields(assignment->handle->simulation->solver);
    return source.read(source.context, 0, grid_nodes(source.grid), assignment->kept);
}

static Status choose_sources(Assignment *assignment) {
    alfven_simulation *handle = assignment->handle;
    const Case *c = plan_of(assignment)->c;
    assignment->balances = alfven_step(handle) == 0 && !handle->has_own_density &&
                           !assignment->given[FIELD_DENSITY].field &&
                           c->initial.density_kind == DENSITY_BALANCED;
    const char *kept = NULL;
    for (size_t i = 0; i < handle->field_count; i++) {
        const Dataset *dataset = &handle->fields[i].dataset;
        if (!handle->fields[i].shown.settable ||
            (dataset->field == FIELD_DENSITY && assignment->balances))
            continue;
        const GivenArray *given = &assignment->given[dataset->field];
        for (int k = 0; k < int_min(dataset->components, c->grid.dimensions); k++) {
            if (given->field)
                assignment->arrays_at[dataset->field + k] = given;
            else
                assignment->kept[dataset->field + k] =
                    memory_new(grid_nodes(&c->grid), sizeof(double));
        }
        kept = given->field ? kept : dataset->name;
    }
    if (!kept)
        return STATUS_OK;
    const Status status = handle_measure(handle);
    if (status == STATUS_DIVERGED)
        return FAIL(status, "the simulation has diverged, so its %s cannot be kept. Set that too.",
                    kept);
    TRY(status);
    return solver_visit(handle->simulation->solver, read_kept, assignment);
}

/* The new state, as a FieldSource, with a density of 1 where it is to be balanced. */
static Status read_new(void *context, size_t first, size_t count,
                       double *const values[FIELD_COUNT]) {
    const Assignment *assignment = context;
    for (int place = 0; place < FIELD_COUNT; place++) {
        const GivenArray *given = assignment->arrays_at[place];
        const double *kept = assignment->kept[place];
        double *out = values[place];
        if (out && given) {
            const size_t stride = (size_t)given->field->dataset.components;
            const double *in = given->values + first * stride + place - given->field->dataset.field;
            for (size_t i = 0; i < count; i++)
                out[i] = in[i * stride] / given->field->unit;
        }
        for (size_t i = 0; out && !given && i < count; i++)
            out[i] = kept ? kept[first + i] : place == FIELD_DENSITY;
    }
    return STATUS_OK;
}

/* At step 0 the arrays are the initial state, and set the step as that would. */
static Status suit_step(Assignment *assignment) {
    alfven_simulation *handle = assignment->handle;
    const Plan *plan = plan_of(assignment);
    const double *speeds = assignment->speeds;
    const double speed = fmax(speeds[FIELD_VELOCITY], speeds[FIELD_MAGNETIC]);
    const char *name = speeds[FIELD_VELOCITY] < speed ? "magnetic" : "velocity";
    const double mach = speed / plan->sound_speed;
    const bool is_free =
        alfven_step(handle) == 0 && isnan(plan->c->time.step) && !plan->imposed_step;
    if (is_free && (handle->lacks_speed ? speed > 0 : mach > SPEED_MARGIN * plan->c->time.mach)) {
        const Status status = handle_replan(handle, speed);
        if (status != STATUS_OK)
            return FAIL(status, "cannot choose a time step for the speed %.3g of %s: %s", speed,
                        name, error_message());
        free(handle->lacks_speed);
        handle->lacks_speed = NULL;
        return STATUS_OK;
    }
    const char *remedy = plan->imposed_step          ? "Refine domain.grid"
                         : isnan(plan->c->time.step) ? "Give that as time.speed in the case"
                                                     : "Lower time.step";
    if (mach > plan->scheme.max_mach)
        return FAIL(STATUS_USAGE,
                    "%s reaches Mach %.3g, above this scheme's limit of %g, at a speed of %.3g. "
                    "%s. Nothing was set.",
                    name, mach, plan->scheme.max_mach, speed, remedy);
    if (mach > fmax(MACH_MARGIN * plan->mach, HARMLESS_MACH))
        log_warning("%s reaches Mach %.2g, so expect errors of about %.0f %%, at a speed of %.3g. "
                    "%s.",
                    name, mach, 100 * mach * mach, speed, remedy);
    return STATUS_OK;
}

/* Leaves the density among the kept places. */
static Status balance(Assignment *assignment) {
    const Plan *plan = plan_of(assignment);
    const Grid *grid = &plan->c->grid;
    Statics statics = {.c = plan->c,
                       .state = {.grid = grid, .read = read_new, .context = assignment}};
    TRY(statics_balance(&statics, assignment->handle->simulation->device, &assignment->pressure));
    const size_t nodes = grid_nodes(grid);
    double *density = assignment->kept[FIELD_DENSITY] = memory_new(nodes, sizeof *density);
    waves_get(&assignment->pressure, 0, 0, nodes, density);
    for (size_t node = 0; node < nodes; node++) {
        density[node] = 1 + density[node] / (plan->sound_speed * plan->sound_speed);
        if (!(density[node] > 0))
            return FAIL(STATUS_USAGE, "the flow is too fast for its density to be balanced. Lower "
                                      "time.mach or time.step, or set the density too.");
    }
    return STATUS_OK;
}

static Status write_state(void *context) {
    Assignment *assignment = context;
    const size_t nodes = grid_nodes(&plan_of(assignment)->c->grid);
    const size_t piece = size_min(nodes, FIELD_PIECE);
    double *values[FIELD_COUNT] = {0};
    assignment->block = memory_new(FIELD_COUNT * piece, sizeof(double));
    for (size_t place = 0; place < FIELD_COUNT; place++)
        if (assignment->arrays_at[place] || assignment->kept[place])
            values[place] = assignment->block + place * piece;
    handle_forget_history(assignment->handle);
    for (size_t first = 0; first < nodes; first += piece) {
        const size_t count = size_min(nodes - first, piece);
        TRY(read_new(assignment, first, count, values));
        TRY(solver_write_fields(assignment->handle->simulation->solver, first, count,
                                (const double *const *)values));
    }
    return STATUS_OK;
}

static Status assign(void *context) {
    Assignment *assignment = context;
    alfven_simulation *handle = assignment->handle;
    if (assignment->count == 0)
        return STATUS_OK;
    TRY(request_require(assignment->arrays, "the list of arrays"));
    TRY(check_arrays(assignment));
    TRY(choose_sources(assignment));
    TRY(suit_step(assignment));
    if (assignment->balances)
        TRY(balance(assignment));
    for (int place = 0; place < FIELD_COUNT; place++)
        if (assignment->given[place].field)
            TRY(array_warn(&assignment->given[place], plan_of(assignment),
                           assignment->speeds[place]));
    TRY(solver_visit(handle->simulation->solver, write_state, assignment));
    handle->has_own_density |= assignment->given[FIELD_DENSITY].field != NULL;
    return assignment->balances ? solver_balance_lorentz(handle->simulation->solver) : STATUS_OK;
}

int alfven_set(alfven_simulation *simulation, const alfven_array *arrays, size_t count) {
    Assignment assignment = {.handle = simulation, .arrays = arrays, .count = count};
    const Status status = handle_serve(simulation, assign, &assignment);
    for (int place = 0; place < FIELD_COUNT; place++)
        free(assignment.kept[place]);
    waves_free(&assignment.pressure);
    free(assignment.block);
    return (int)status;
}
