/* What a run has written so far, and the two files that show it: fields.xdmf and report.html.
 * Once the run's queue has jobs, only they change a Catalog, until it is drained. */
#ifndef ALFVEN_OUTPUT_CATALOG_H
#define ALFVEN_OUTPUT_CATALOG_H

#include "output/description.h"
#include "output/history.h"
#include "store/queue.h"
#include "store/snapshot.h"

typedef struct {
    const Folder *folder;
    const ResultsOptions *options;
    Queue *queue;
    SeriesList files;
    Series *snapshots; /* among the files */
    SnapshotContents contents;
    History *history;
    Instant latest;
    size_t listed; /* the snapshots in fields.xdmf */
    double list_due, report_due;
} Catalog;

/* All must outlive the result. */
Catalog catalog_create(const Folder *folder, const ResultsOptions *options, Queue *queue);
void catalog_free(Catalog *catalog);

/* Takes over the snapshots and pictures up to `instant`, and removes later ones. */
Status catalog_rewind(Catalog *catalog, Instant instant);

/* These go through the queue. `magnetic` may be NULL. */
void catalog_add_row(Catalog *catalog, double time, const double *values);
void catalog_add_spectrum(Catalog *catalog, double time, size_t shells, const double *k,
                          const double *kinetic, const double *magnetic);
/* Follows each piece of output, and rewrites whichever of the two files is due. */
Status catalog_keep_current(Catalog *catalog, Instant instant);

/* These write at once. `summary` is NULL while the run is going. */
Status catalog_complete_list(Catalog *catalog);
Status catalog_write_report(Catalog *catalog, const Summary *summary);

#endif
