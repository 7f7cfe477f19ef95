/* A pass over all the nodes of a FieldSource, in bounded memory. */
#ifndef ALFVEN_STORE_PIECES_H
#define ALFVEN_STORE_PIECES_H

#include "base/selection.h"

/* The buffers are kept from one pass to the next, since fresh pages cost as much as the pass.
 * Start from `Pieces pieces = {0}`, and use it with one grid. */
typedef struct {
    double *buffers[FIELD_COUNT];
} Pieces;

/* The nodes in a piece of at most `limit`: whole planes if one fits, else whole rows if one does.
 */
size_t pieces_size(const int n[3], size_t limit);

/* `fields` has the bit 1 << field set for each field to read. */
Status pieces_visit(Pieces *pieces, const FieldSource *source, unsigned fields,
                    Status (*visit)(void *context, const Piece *piece), void *context);
void pieces_free(Pieces *pieces);

#endif
