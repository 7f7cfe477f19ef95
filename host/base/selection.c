#include "base/selection.h"

#include "base/integers.h"
#include "base/memory.h"

#include <stdlib.h>

/* The nodes that are read at once. The memory for their values is fresh in every pass. */
enum { BATCH = FIELD_PIECE / 4 };

void selection_add(Selection *selection, size_t first, size_t count) {
    if (selection->run_count == selection->capacity) {
        selection->capacity = 2 * selection->capacity + 1;
        selection->runs = memory_resize(selection->runs, selection->capacity, sizeof(NodeRun));
    }
    selection->runs[selection->run_count++] = (NodeRun){first, count};
}

static int by_first(const void *left, const void *right) {
    const NodeRun *a = left, *b = right;
    return (a->first > b->first) - (a->first < b->first);
}

void selection_close(Selection *selection) {
    if (!selection->run_count)
        return;
    qsort(selection->runs, selection->run_count, sizeof(NodeRun), by_first);
    NodeRun *last = selection->runs;
    for (const NodeRun *run = last + 1; run < selection->runs + selection->run_count; run++) {
        if (run->first <= last->first + last->count)
            last->count = size_max(last->count, run->first + run->count - last->first);
        else
            *++last = *run;
    }
    selection->run_count = (size_t)(last - selection->runs) + 1;
}

void selection_free(Selection *selection) {
    free(selection->runs);
    *selection = (Selection){0};
}

/* Moves on to the next run, whose values follow those of the piece. */
static void advance(Piece *piece, NodeRun run) {
    for (int field = 0; field < FIELD_COUNT; field++)
        if (piece->values[field])
            piece->values[field] += piece->count;
    piece->first = run.first;
    piece->count = run.count;
}

Status fields_read_runs(const FieldSource *source, const NodeRun *runs, size_t run_count,
                        double *const values[FIELD_COUNT]) {
    if (source->read_runs)
        return source->read_runs(source->context, runs, run_count, values);
    Piece piece = {0};
    memcpy(piece.values, values, sizeof piece.values);
    for (size_t i = 0; i < run_count; i++) {
        advance(&piece, runs[i]);
        TRY(source->read(source->context, piece.first, piece.count, piece.values));
    }
    return STATUS_OK;
}

/* Takes up to BATCH nodes from `*next` on, less the first `*done` of that run. */
static size_t take_batch(const Selection *selection, size_t *next, size_t *done, NodeRun *batch) {
    size_t count = 0;
    for (size_t room = BATCH; room && *next < selection->run_count; count++) {
        const NodeRun run = selection->runs[*next];
        batch[count] = (NodeRun){run.first + *done, size_min(run.count - *done, room)};
        room -= batch[count].count;
        *done += batch[count].count;
        if (*done == run.count) {
            ++*next;
            *done = 0;
        }
    }
    return count;
}

Status selection_visit(const Selection *selection, const FieldSource *source, unsigned fields,
                       Status (*visit)(void *context, const Piece *piece), void *context) {
    const size_t nodes = runs_nodes(selection->runs, selection->run_count);
    Piece start = {0};
    for (int field = 0; field < FIELD_COUNT; field++)
        if (fields >> field & 1)
            start.values[field] = memory_new(size_min(nodes, BATCH), sizeof(double));
    NodeRun *batch = memory_new(size_min(selection->run_count, BATCH), sizeof *batch);
    Status status = STATUS_OK;
    for (size_t next = 0, done = 0; next < selection->run_count && status == STATUS_OK;) {
        const size_t count = take_batch(selection, &next, &done, batch);
        status = fields_read_runs(source, batch, count, start.values);
        Piece piece = start;
        for (size_t i = 0; i < count && status == STATUS_OK; i++) {
            advance(&piece, batch[i]);
            status = visit(context, &piece);
        }
    }
    free(batch);
    for (int field = 0; field < FIELD_COUNT; field++)
        free(start.values[field]);
    return status;
}
