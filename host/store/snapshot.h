/* The HDF5 snapshots in fields/, and fields.xdmf, which describes them to ParaView and VisIt. */
#ifndef ALFVEN_STORE_SNAPSHOT_H
#define ALFVEN_STORE_SNAPSHOT_H

#include "store/pieces.h"
#include "store/queue.h"
#include "store/series.h"

/* Stand-ins for a Field, for the datasets that a FieldSource does not supply. */
enum { DATASET_FLUX = FIELD_COUNT, DATASET_POINTS, MOST_DATASETS = MAX_FIELDS + 2 };

typedef struct {
    const char *name;
    int field; /* of the first component */
    int components;
    int value_bytes;
} Dataset;

/* What the snapshots of a run can hold at each node. */
typedef struct {
    const Grid *grid;
    Dataset datasets[MOST_DATASETS];
    int count;
    const char *case_text; /* of the run, or NULL */
} SnapshotContents;

SnapshotContents snapshot_contents(const Grid *grid, Precision precision, const FieldTable *fields);

typedef struct {
    const SnapshotContents *contents;
    Instant instant;
    const FieldSource *fields;
    const double *flux; /* or NULL */
    Pieces *pieces;
} Snapshot;

/* Reads the fields now, and leaves the writing to the queue. */
Status snapshot_write(Queue *queue, const Snapshot *snapshot, const char *path);
/* These give a Frame's `lacking`. A snapshot has no flux function unless it was given one, and a
 * file from an earlier release has fewer fields. One that cannot be read keeps *lacking. */
unsigned snapshot_lacking(const Snapshot *snapshot);
void snapshot_find_lacking(const char *path, const SnapshotContents *contents, unsigned *lacking);

/* Lists the first `count` snapshots of the series, each with the datasets that it has. */
Status xdmf_write(const char *path, const SnapshotContents *contents, const Series *series,
                  size_t count);

#endif
