/* Pictures of the current with field lines, the vorticity and γ*: one panel in 2D, and up to three
 * mid-planes in 3D. */
#ifndef ALFVEN_PICTURE_PICTURE_H
#define ALFVEN_PICTURE_PICTURE_H

#include "picture/slice.h"
#include "store/instant.h"

typedef struct Painter Painter;

Status painter_create(const Grid *grid, bool gamma, Painter **created);
void painter_free(Painter *painter);

/* Reads the fields once, and draws all the pictures of an instant. */
Status painter_draw(Painter *painter, Instant instant, const FieldSource *fields, Pieces *pieces);
/* `layer` is LAYER_CURRENT, LAYER_VORTICITY or LAYER_GAMMA. */
Status painter_write(const Painter *painter, Layer layer, const char *path);

#endif
