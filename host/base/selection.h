/* Some of a grid's nodes, and a pass that reads the fields at those alone. */
#ifndef ALFVEN_BASE_SELECTION_H
#define ALFVEN_BASE_SELECTION_H

#include "base/fields.h"

/* Start from `Selection selection = {0}`. */
typedef struct {
    NodeRun *runs;
    size_t run_count, capacity;
} Selection;

/* In any order, and any number of times. */
void selection_add(Selection *selection, size_t first, size_t count);
/* After the last addition: sorts the runs, and joins those that touch. */
void selection_close(Selection *selection);
void selection_free(Selection *selection);

typedef struct {
    size_t first, count;
    double *values[FIELD_COUNT]; /* NULL for a field that was not asked for */
} Piece;

/* Visits each node once, in ascending pieces and in bounded memory. `fields` has the bit
 * 1 << field set for each field to read. */
Status selection_visit(const Selection *selection, const FieldSource *source, unsigned fields,
                       Status (*visit)(void *context, const Piece *piece), void *context);

/* The source's read_runs, or the same by its `read`. */
Status fields_read_runs(const FieldSource *source, const NodeRun *runs, size_t run_count,
                        double *const values[FIELD_COUNT]);

#endif
