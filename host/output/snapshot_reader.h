/* Reads a snapshot, this program's or one written by other means, as an initial state. */
#ifndef ALFVEN_OUTPUT_SNAPSHOT_READER_H
#define ALFVEN_OUTPUT_SNAPSHOT_READER_H

#include "base/fields.h"

typedef struct SnapshotReader SnapshotReader;

/* The file needs at least one of `density`, `velocity` and `magnetic`, of any number type, in the
 * grid's shape; vectors have two or three components. One that cannot be read, or is damaged,
 * foreign or newer, gives STATUS_IO; one of another shape, STATUS_USAGE. The grid must outlive the
 * reader. */
Status snapshot_reader_open(const char *path, const Grid *grid, SnapshotReader **result);
void snapshot_reader_free(SnapshotReader *reader);

/* `field` is FIELD_DENSITY, FIELD_VELOCITY or FIELD_MAGNETIC. */
bool snapshot_reader_has(const SnapshotReader *reader, Field field);
/* Reads those three as the file holds them, in output units. What the file lacks reads as density
 * 1, or as 0. A value that is not finite, or a density that is not positive, gives STATUS_USAGE. */
FieldSource snapshot_reader_fields(SnapshotReader *reader);

#endif
