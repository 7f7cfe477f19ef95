/* What the caller of results.h tells about a run: at its start, and at its end. */
#ifndef ALFVEN_OUTPUT_DESCRIPTION_H
#define ALFVEN_OUTPUT_DESCRIPTION_H

#include "base/fields.h"
#include "base/solids.h"
#include "store/carried.h"
#include "store/instant.h"

/* A probe is at `point`, and a profile is a line through it. */
typedef struct {
    const char *name; /* NULL: its index */
    double point[3];
    int axis; /* profiles only */
} Sample;

/* Everything that the pointers lead to must outlive the Results. Another thread reads it, so only
 * the carried values and the warnings may change. */
typedef struct {
    const Grid *grid;
    const Solids *solids; /* or NULL */
    Precision precision;
    const FieldTable *fields, *pictures; /* the model's, and those of them to draw */
    const char *title;
    const char *case_text; /* becomes case.json */
    const char *plan;      /* as `alfven check` prints it, for the report */

    const char *const *columns; /* of diagnostics.csv, after `step` and `time` */
    size_t column_count;
    bool si;

    /* The run's warnings so far, by index from 0; NULL past the last. May itself be NULL. */
    const char *(*warning)(void *context, size_t index);
    void *warning_context;
    const Carried *carried;
    size_t carried_count;

    const Sample *probes, *profiles;
    size_t probe_count, profile_count;
    bool interpolate; /* or else they are moved to the nearest nodes */
    bool means;       /* they are to be written */

    /* NULL for a new run, which removes the folder's earlier results. Otherwise the checkpoint's
     * instant: output up to it is kept and continued, and output after it is removed. */
    const Instant *resume;
} ResultsOptions;

typedef enum { OUTCOME_FINISHED, OUTCOME_INTERRUPTED, OUTCOME_DIVERGED } Outcome;

typedef struct {
    Outcome outcome;
    const char *reason; /* NULL, or why the run stopped where it did */
    Instant instant;
    double mlups, overall_mlups; /* while stepping, and over the whole run */
    double wall_seconds;
    const char *device, *scheme;
    int ranks;
    const NamedNumber *lattice; /* dx, dt, tau, ...; one that is not finite is written as null */
    size_t lattice_count;
    const NamedNumber *solves; /* of the electric potential, if there is one */
    size_t solve_count;
} Summary;

#endif
