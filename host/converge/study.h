/* Three finished runs, and what is concluded from them. All of it is on rank 0. */
#ifndef ALFVEN_CONVERGE_STUDY_H
#define ALFVEN_CONVERGE_STUDY_H

#include "converge/change.h"

typedef enum {
    FINDING_RESULT,
    FINDING_ZERO,    /* to round-off */
    FINDING_SETTING, /* it is of the run and not of the case, as the Mach number is */
} FindingKind;

/* A column of diagnostics.csv. */
typedef struct {
    const char *name;
    Evidence evidence;
    Estimate estimate;
    FindingKind kind;
} Finding;

/* A field of the state. Its differences are means of magnitudes over the fluid, relative to its
 * r.m.s. departure from its own mean. */
typedef struct {
    const FieldDeclaration *field;
    double errors[GRID_COUNT]; /* of each run from the extrapolated field */
    double change;             /* between the two finer runs */
    double disagreement;       /* between the extrapolations from the two pairs of grids */
    double order, misfit;      /* as in Setting */
    bool parted;
} FieldFinding;

typedef struct {
    const Case *c;
    Ladder ladder;
    RunOutcome runs[GRID_COUNT];
    FieldReader *snapshot; /* the finest run's last */
    Change *changes[GRID_COUNT - 1];
    Setting setting;
    FieldFinding fields[MAX_FIELDS];
    int field_count;
    double spreads[MAX_FIELDS]; /* of the state, by the model's table: r.m.s. about the mean */
    Finding *findings;
    size_t finding_count;
} Study;

static inline const RunOutcome *study_finest(const Study *study) {
    return &study->runs[GRID_COUNT - 1];
}

static inline const Plan *study_plan(const Study *study) {
    return ladder_finest(&study->ladder)->plan;
}

/* Whether time.steady ended the coarsest run, and so set the time for all. */
static inline bool study_is_steady(const Study *study) {
    return study->c->time.steady > 0 &&
           cJSON_IsString(json_member(study->runs[0].summary, "reason"));
}

/* These follow one another. */

/* fields.c. Sets the snapshot, the changes, the setting, and the findings on the fields. */
Status study_compare_fields(Study *study);
/* columns.c */
void study_judge_columns(Study *study);
/* extrapolated.c */
Status study_write_fields(const Study *study, const char *folder);

/* The share of the correction of second order that extrapolated.h5 gets. Errors that scatter from
 * grid to grid would only grow by it. */
double study_field_share(const Study *study);
/* flux.c. Adds `weight` times the last change to the finest run's. */
Status study_extrapolate_flux(const Study *study, double weight, double *flux);

#endif
