/* The HDF5 snapshots in fields/, and fields.xdmf, which describes them to ParaView and VisIt. */
#ifndef ALFVEN_STORE_SNAPSHOT_H
#define ALFVEN_STORE_SNAPSHOT_H

#include "store/pieces.h"
#include "store/series.h"

/* Stand-ins for a Field, for the datasets that a FieldSource does not supply. */
enum { DATASET_FLUX = FIELD_COUNT, DATASET_POINTS, MOST_DATASETS = 8 };

typedef struct {
    const char *name;
    int field; /* of the first component */
    int components;
    int value_bytes;
} Dataset;

/* What every snapshot of a run holds at each node. */
typedef struct {
    const Grid *grid;
    Dataset datasets[MOST_DATASETS];
    int count;
    const char *case_text; /* of the run, or NULL */
} SnapshotContents;

SnapshotContents snapshot_contents(const Grid *grid, Precision precision, bool gamma, bool flux);

typedef struct {
    const SnapshotContents *contents;
    Instant instant;
    const FieldSource *fields;
    const double *flux;
    Pieces *pieces;
} Snapshot;

Status snapshot_write(const Snapshot *snapshot, const char *path);
/* Whether the snapshot at `path` can be read, and holds the flux function. */
bool snapshot_has_flux(const char *path);

/* Lists the first `count` snapshots of the series. */
Status xdmf_write(const char *path, const SnapshotContents *contents, const Series *series,
                  size_t count);

#endif
