#include "initial/settle.h"

#include "base/log.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "base/text.h"
#include "base/words.h"
#include "initial/fields.h"
#include "initial/temperature.h"

#include <stdlib.h>
#include <string.h>

/* What the parameter reached in the run that wrote the file, and its value there. */
static unsigned earlier_reach(const InitialFile *file, const char *name, double *value) {
    const Case *recorded = file->recorded;
    for (int i = 0; recorded && i < recorded->parameter_count; i++)
        if (strcmp(recorded->parameters[i].name, name) == 0) {
            *value = case_parameter(recorded, name);
            return recorded->parameter_uses[i].reach;
        }
    return 0;
}

static void tell_of_idle_overrides(const Case *c) {
    for (int i = 0; i < c->parameter_count; i++)
        if (c->parameter_uses[i].overridden && !c->parameter_uses[i].reach)
            log_warning("%s: --set parameters.%s has no effect: nothing in the case uses it.",
                        c->source, c->parameters[i].name);
}

/* A parameter that the file cuts off draws a warning if the user has changed it, or may have. */
static void tell_of_parameters(const Case *c, const InitialFile *file, bool field_rejected) {
    const unsigned supplied = REACH_FLOW | (file->gives_field ? REACH_FIELD : 0);
    for (int i = 0; i < c->parameter_count; i++) {
        const char *name = c->parameters[i].name;
        const ParameterUse *use = &c->parameter_uses[i];
        const unsigned lost = field_rejected ? use->reach & REACH_FIELD : 0;
        double value = NAN;
        const unsigned earlier = earlier_reach(file, name, &value);
        const bool known = earlier && !isnan(value);
        /* The record may have rounded the last digit. */
        const bool same = fabs(case_parameter(c, name) - value) <= 1e-14 * fabs(value);
        const bool changed = known ? !same : use->overridden || lost;
        if (use->reach == lost && changed)
            log_warning("%s: parameters.%s has no effect: the initial fields come from "
                        "initial.file, and nothing else uses it.",
                        c->source, name);
        else if (use->reach == lost)
            log_note("parameters.%s has no effect on a run from initial.file.", name);
        else if (changed && (lost || earlier & supplied))
            log_warning("%s: parameters.%s has no effect on the initial fields, which come from "
                        "initial.file. It acts only %s.",
                        c->source, name,
                        use->reach == REACH_FIELD ? "on the field that the walls hold"
                                                  : "where else the case uses it");
    }
}

static bool any_uses_time(Expression *const vector[3]) {
    return expression_uses(vector[0], VARIABLE_T) || expression_uses(vector[1], VARIABLE_T) ||
           expression_uses(vector[2], VARIABLE_T);
}

/* The first part of the case that is a formula in t, or NULL. */
static const char *timed_part(const Case *c) {
    if (expression_uses(c->heat.source, VARIABLE_T))
        return "the heat source";
    if (any_uses_time(c->force))
        return "the force";
    for (int face = 0; face < FACE_COUNT; face++)
        if (case_face_varies_in_time(c, face) ||
            expression_uses(c->walls[face].thermal.value, VARIABLE_T))
            return "a boundary";
    for (int i = 0; i < c->solid_count; i++)
        if (any_uses_time(c->solids[i].velocity) ||
            expression_uses(c->solids[i].thermal.value, VARIABLE_T))
            return "a solid";
    return NULL;
}

static void tell_of_clock(const Case *c, double file_time) {
    const char *part = timed_part(c);
    if (part && !c->initial.has_time && fabs(file_time) > 0)
        log_warning("%s: %s depends on t, and the clock restarts at 0 while initial.file is "
                    "from t = %.9g. Set initial.time to \"file\" to go on from there, or to 0.",
                    c->source, part, file_time);
}

static Status check_file_time(const Case *c, double time) {
    if (!isfinite(time))
        return FAIL(STATUS_USAGE,
                    "initial.time is \"file\", but %s has no attribute 'time' that is a finite "
                    "number. Give the time as a number.",
                    c->initial.file);
    if (c->time.end <= time)
        return FAIL(STATUS_USAGE,
                    "initial.time is the snapshot's, t = %.9g, and time.end = %.9g is not after "
                    "that. time.end is a time on the clock, not a duration: raise it.",
                    time, c->time.end);
    return STATUS_OK;
}

/* Overrides, each ending in a zero byte. */
enum { MOST_AMENDMENTS = 4 };
static void amend(Text *amendments, const char *override) {
    text_append(amendments, override, strlen(override) + 1);
}

/* The case keeps the file's mean, from which the temperature counts when it is resumed too. */
static Status record_temperature(Initial *initial, Text *amendments) {
    TemperatureRange range;
    TRY(temperature_at_start(initial, &range));
    char *override = text_format("initial.temperature=%s", number_text(range.mean).text);
    amend(amendments, override);
    free(override);
    return STATUS_OK;
}

static Status consult_file(Initial *initial, const Scheme *scheme, Text *amendments) {
    const Case *c = initial->c;
    TRY(initial_open_aloud(initial));
    const double time = initial->file->facts->instant.time;
    if (isnan(c->initial.time)) {
        TRY(check_file_time(c, time));
        char *override = text_format("initial.time=%s", number_text(time).text);
        amend(amendments, override);
        free(override);
    }
    tell_of_clock(c, time);
    if (initial->file->gives_temperature)
        TRY(record_temperature(initial, amendments));
    WallField walls = {0};
    if (grid_has_walls(&c->grid) && initial->file->gives_field)
        TRY(initial_choose_wall_field(initial, scheme, &walls));
    else if (grid_has_walls(&c->grid) && scheme->has_field && !c->initial.has_field)
        amend(amendments, "initial.magnetic=[0, 0, 0]");
    if (walls.override) {
        amend(amendments, walls.override);
    } else if (walls.rejected) {
        amend(amendments, "initial.magnetic=null");
        amend(amendments, "initial.flux_function=null");
    }
    free(walls.override);
    tell_of_parameters(c, initial->file, walls.rejected);
    return STATUS_OK;
}

static Status find_amendments(const Case *c, const Scheme *scheme, Text *amendments) {
    Initial *initial = NULL;
    TRY(initial_create(c, scheme, &initial));
    const Status status = consult_file(initial, scheme, amendments);
    initial_free(initial);
    return status;
}

static Status apply_on_every_rank(const Case *c, const Text *amendments, Case **settled) {
    size_t size = amendments->length;
    ranks_broadcast(&size, sizeof size);
    if (size == 0)
        return STATUS_OK;
    char *texts = memory_new(size, 1);
    if (amendments->data)
        memcpy(texts, amendments->data, size);
    ranks_broadcast(texts, size);
    const char *items[MOST_AMENDMENTS];
    int count = 0;
    for (const char *next = texts; next < texts + size; next += strlen(next) + 1)
        items[count++] = next;
    const Status status = case_amend(c, (Overrides){items, count}, settled);
    free(texts);
    return ranks_agree(status);
}

Status initial_settle(const Case *c, const Scheme *scheme, Case **settled) {
    *settled = NULL;
    if (!c->initial.file) {
        tell_of_idle_overrides(c);
        return STATUS_OK;
    }
    Text amendments = {0};
    Status status =
        ranks_agree(ranks_self() == 0 ? find_amendments(c, scheme, &amendments) : STATUS_OK);
    if (status == STATUS_OK)
        status = apply_on_every_rank(c, &amendments, settled);
    text_free(&amendments);
    return status;
}
