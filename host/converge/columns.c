/* Gathers the evidence on each column of diagnostics.csv, whatever the model calls it. */
#include "converge/study.h"

#include "base/memory.h"
#include "plan/output_units.h"

#include <math.h>
#include <stdio.h>

static bool starts_with(const char *name, const char *start) {
    return strncmp(name, start, strlen(start)) == 0;
}

/* That of a name such as mean_momentum_x, or -1. */
static int axis_of(const char *name) {
    const size_t length = strlen(name);
    const bool has = length > 2 && name[length - 2] == '_' && strchr("xyz", name[length - 1]);
    return has ? name[length - 1] - 'x' : -1;
}

/* NULL for a column that the host works out, such as a force. */
static const Reduction *reduction_of(const Study *study, const char *name) {
    const Observables *observables = &study_plan(study)->scheme.observables;
    for (int i = 0; i < observables->reduction_count; i++) {
        const Reduction *reduction = &observables->reductions[i];
        if (!reduction->hidden && starts_with(name, reduction->name) &&
            strlen(name) == strlen(reduction->name) + (reduction->is_vector ? 2 : 0))
            return reduction;
    }
    return NULL;
}

/* As force_NAME_x or heat_flow_NAME. */
static bool is_of_a_body(const Study *study, const char *name) {
    bool found = false;
    for (int body = 0; body < study->c->solid_count && !reduction_of(study, name); body++) {
        const char *own = study->c->solids[body].name;
        for (const char *at = strchr(name, '_'); at; at = strchr(at + 1, '_'))
            found |=
                starts_with(at + 1, own) &&
                strlen(at + 1) - strlen(own) == (at[1 + strlen(own)] && axis_of(name) >= 0 ? 2 : 0);
    }
    return found;
}

/* A thin axis is as long as its few cells, and a total over it shrinks with them. This takes such a
 * total to the box of the finest grid. */
static double thickness_factor(const Study *study, int rung, const char *name) {
    const Grid *own = &study->ladder.rungs[rung].c->grid, *finest = &study_plan(study)->c->grid;
    const bool flow = starts_with(name, "flow_rate_");
    const bool total = flow || starts_with(name, "current_") ||
                       (is_of_a_body(study, name) && !starts_with(name, "potential_"));
    if (!total)
        return 1;
    double factor = 1;
    for (int axis = 0; axis < own->dimensions; axis++)
        if (study->ladder.thin[axis] && !(flow && axis == axis_of(name)))
            factor *= finest->size[axis] / own->size[axis];
    return factor;
}

/* The greatest of the columns that start alike: the forces on all bodies, say. */
static double family_size(const Study *study, const char *name) {
    const RunOutcome *run = study_finest(study);
    const bool torque = starts_with(name, "torque_");
    double size = 0;
    for (size_t column = FIRST_QUANTITY; column < run->column_count; column++) {
        const char *other = run->columns[column];
        const double value = fabs(outcome_cell(run, run->row_count - 1, column));
        if (strncmp(other, name, strcspn(name, "_") + 1) == 0 && !reduction_of(study, other))
            size = fmax(size, value);
        if (torque && starts_with(other, "force_"))
            size = fmax(size, value * study_plan(study)->length);
    }
    return size;
}

/* The r.m.s. of a vector with this energy; or with `about_mean`, of its departure from the mean. */
static double size_of(const RunOutcome *run, const char *energy, const char *mean, double mean_unit,
                      bool about_mean) {
    double square = 2 * outcome_last(run, energy);
    for (int axis = 0; axis < 3 && about_mean; axis++) {
        char name[32];
        snprintf(name, sizeof name, "%s_%c", mean, "xyz"[axis]);
        square -= fmax(pow(outcome_last(run, name) / mean_unit, 2), 0);
    }
    return sqrt(fmax(square, 0));
}

/* From the r.m.s. speed and field, by the reduction's dimension. */
static void set_scales(const Study *study, const Reduction *reduction, Evidence *evidence) {
    const RunOutcome *run = study_finest(study);
    const OutputUnits units = output_units(&study->c->units);
    const Dimension d = reduction->dimension;
    const bool derivative = d.length + d.time < 0;
    const double speed = size_of(run, "kinetic_energy", "mean_momentum", units.density, derivative);
    const double field =
        size_of(run, "magnetic_energy", "mean_magnetic", 1, derivative) / units.magnetic;
    const int fields = study_plan(study)->scheme.has_field ? d.field + d.current : 0;
    const int speeds = -d.time - fields;
    /* An applied field's currents go by the conductivity, and not by the speed alone. */
    if (!study_plan(study)->scheme.has_field && d.current != 0 && d.length < 0)
        evidence->scale = outcome_last(run, "max_current") / study_plan(study)->c->grid.dx;
    if (d.time >= 0 || speeds < 0 || fields != d.field + d.current)
        return;
    const double rest = pow(field, fields) * pow(study_plan(study)->length, d.length + d.time) *
                        output_unit_of(&units, d);
    evidence->scale = pow(speed, speeds) * rest;
    evidence->faintest =
        speeds > 0 ? pow(speed, speeds - 1) * fmax(field, study_plan(study)->scales.velocity) * rest
                   : 0;
    /* The greatest difference of rounded values, as in a divergence, goes by the cell. */
    const double cells = study_plan(study)->length / study_plan(study)->c->grid.dx;
    if (derivative && evidence->is_peak)
        evidence->faintest =
            fmax(evidence->faintest,
                 evidence->scale * fmin(4 * cells, 0.05 / estimate_rounding(&study->setting)));
}

static double value_at(const RunOutcome *run, size_t column, double time) {
    size_t row = run->row_count - 1;
    while (row > 0 && outcome_cell(run, row, COLUMN_TIME) > time)
        row--;
    return outcome_cell(run, row, column);
}

/* What a steady run has still to go, if its changes over tenths of the run keep shrinking. */
static double remaining_change(const Study *study, size_t column) {
    const RunOutcome *run = study_finest(study);
    const double end = run->instant.time, tenth = (end - study->ladder.start) / 10;
    const double before = value_at(run, column, end - 0.999 * tenth);
    const double last = fabs(outcome_cell(run, run->row_count - 1, column) - before);
    const double earlier = fabs(before - value_at(run, column, end - 1.999 * tenth));
    const double ratio = fmin(fmax(last / earlier, 0.5), 0.9);
    return 1.5 * last * ratio / (1 - ratio);
}

/* The mean of a field such as a temperature is rounded as the field's variations are. */
static void set_datum(const Study *study, size_t column, Evidence *evidence) {
    const RunOutcome *run = study_finest(study);
    const FieldTable *table = &study_plan(study)->scheme.fields;
    const char *name = run->columns[column];
    const FieldDeclaration *field =
        starts_with(name, "mean_") ? field_named(table, name + strlen("mean_")) : NULL;
    if (!field || !field->has_offset)
        return;
    evidence->datum = outcome_cell(run, 0, column);
    evidence->scale = study->spreads[field - table->fields];
}

static Evidence evidence_on(const Study *study, size_t column) {
    const char *name = study_finest(study)->columns[column];
    const Reduction *reduction = reduction_of(study, name);
    Evidence evidence = {.is_peak = starts_with(name, "max_")};
    double mismatch = 0;
    for (int i = 0; i < GRID_COUNT; i++) {
        evidence.values[i] = outcome_last(&study->runs[i], name) * thickness_factor(study, i, name);
        mismatch = fmax(mismatch, fabs(study->ladder.rungs[i].c->row_mismatch));
    }
    if (reduction)
        set_scales(study, reduction, &evidence);
    else
        evidence.scale = strcmp(name, "mass_drift") == 0 ? 1 : family_size(study, name);
    set_datum(study, column, &evidence);
    /* Hexagonal rows give each grid a slightly different box. */
    evidence.doubt = 4 * mismatch * fabs(evidence.values[GRID_COUNT - 1]);
    if (study_is_steady(study))
        evidence.doubt += remaining_change(study, column);
    return evidence;
}

static FindingKind kind_of(const Finding *finding) {
    const Estimate *estimate = &finding->estimate;
    if (strcmp(finding->name, "max_mach") == 0)
        return FINDING_SETTING;
    return estimate->verdict == VERDICT_ROUND_OFF && fabs(estimate->value) <= estimate->error
               ? FINDING_ZERO
               : FINDING_RESULT;
}

void study_judge_columns(Study *study) {
    const RunOutcome *run = study_finest(study);
    study->findings = memory_new(run->column_count, sizeof(Finding));
    for (size_t column = FIRST_QUANTITY; column < run->column_count; column++) {
        Finding *finding = &study->findings[study->finding_count++];
        finding->name = run->columns[column];
        finding->evidence = evidence_on(study, column);
        finding->estimate = estimate_limit(&study->setting, &finding->evidence);
        finding->kind = kind_of(finding);
    }
}
