/* Everything that a run writes into its folder. Only rank 0 calls this layer.
 *
 *     folder_create or folder_reopen, then results_create
 *     at each step that has output: results_diagnostics, _probes, _spectra, _snapshot, ...
 *     after all of a step's output: results_checkpoint
 *     results_finish, results_free, folder_free
 *
 * Values arrive in output units. Each kind of output ignores a step that it already holds, so the
 * caller may offer the first, the last or a resumed step twice. A write that fails gives STATUS_IO
 * and leaves every file whole. fields.xdmf and report.html keep themselves up to date. */
#ifndef ALFVEN_OUTPUT_RESULTS_H
#define ALFVEN_OUTPUT_RESULTS_H

#include "base/fields.h"
#include "store/carried.h"
#include "store/checkpoint.h"
#include "store/folder.h"
#include "store/instant.h"

typedef struct Results Results;

/* A probe is the node nearest to `point`; a profile is the line of nodes through that node. */
typedef struct {
    const char *name; /* NULL: its index */
    double point[3];
    int axis; /* profiles only */
} Sample;

/* Everything that the pointers lead to must outlive the Results. */
typedef struct {
    const Grid *grid;
    Precision precision;
    bool has_gamma;
    const char *title;
    const char *case_text; /* becomes case.json */
    const char *plan;      /* as `alfven check` prints it, for the report */

    const char *const *columns; /* of diagnostics.csv, after `step` and `time` */
    size_t column_count;
    bool mixed_units; /* B is not given as a speed */

    /* The run's warnings so far, by index from 0; NULL past the last. May itself be NULL. */
    const char *(*warning)(void *context, size_t index);
    void *warning_context;
    const Carried *carried;
    size_t carried_count;

    const Sample *probes, *profiles;
    size_t probe_count, profile_count;

    /* NULL for a new run, which removes the folder's earlier results. Otherwise the checkpoint's
     * instant: output up to it is kept and continued, and output after it is removed. */
    const Instant *resume;
} ResultsOptions;

/* Writes case.json and a first report. The folder must outlive the Results. */
Status results_create(const Folder *folder, const ResultsOptions *options, Results **created);
void results_free(Results *results);

/* values[column_count] */
Status results_diagnostics(Results *results, Instant instant, const double *values);
/* These two do nothing when the run has no probes, or no profiles. */
Status results_probes(Results *results, Instant instant, const FieldSource *fields);
Status results_profiles(Results *results, Instant instant, const FieldSource *fields);

typedef struct {
    size_t count;
    const double *k, *kinetic, *magnetic;        /* [count], by shell, with k ascending */
    double mean_square_flux, longitudinal_ratio; /* for fourier.csv; NAN where there is none */
} Shells;

Status results_spectra(Results *results, Instant instant, const Shells *shells);

/* `flux` is NULL, or the flux function at every node of a 2D grid. */
Status results_snapshot(Results *results, Instant instant, const FieldSource *fields,
                        const double *flux);
/* Field lines come from integrating B, on any 2D grid, so pictures need no transform. */
Status results_pictures(Results *results, Instant instant, const FieldSource *fields);

/* Makes the tables so far durable, then replaces the checkpoint. */
Status results_checkpoint(Results *results, const CheckpointHeader *header, StateReader read,
                          void *context);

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
} Summary;

/* Writes summary.json and the final report. */
Status results_finish(Results *results, const Summary *summary);

#endif
