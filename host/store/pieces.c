#include "store/pieces.h"

#include "base/memory.h"

#include <stdlib.h>

size_t pieces_size(const int n[3], size_t limit) {
    size_t unit = 1;
    for (int axis = 0; axis < 3; axis++) {
        if (unit * (size_t)n[axis] > limit)
            return limit / unit * unit;
        unit *= (size_t)n[axis];
    }
    return unit;
}

Status pieces_visit(Pieces *pieces, const FieldSource *source, unsigned fields,
                    Status (*visit)(void *context, const Piece *piece), void *context) {
    const size_t nodes = grid_nodes(source->grid), size = pieces_size(source->grid->n, FIELD_PIECE);
    Piece piece = {0};
    for (int field = 0; field < FIELD_COUNT; field++) {
        if (!(fields >> field & 1))
            continue;
        if (!pieces->buffers[field])
            pieces->buffers[field] = memory_new(size, sizeof(double));
        piece.values[field] = pieces->buffers[field];
    }
    for (; piece.first < nodes; piece.first += size) {
        piece.count = nodes - piece.first < size ? nodes - piece.first : size;
        TRY(source->read(source->context, piece.first, piece.count, piece.values));
        TRY(visit(context, &piece));
    }
    return STATUS_OK;
}

void pieces_free(Pieces *pieces) {
    for (int field = 0; field < FIELD_COUNT; field++)
        free(pieces->buffers[field]);
    *pieces = (Pieces){0};
}
