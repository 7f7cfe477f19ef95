/* Pictures of fields: one panel in 2D, and up to three mid-planes in 3D. */
#ifndef ALFVEN_PICTURE_PICTURE_H
#define ALFVEN_PICTURE_PICTURE_H

#include "picture/slice.h"
#include "store/instant.h"

typedef struct Painter Painter;

/* Makes a picture of each field of the table, which must outlive the painter. `solids` may be
 * NULL. With `si`, the labels have units. */
Status painter_create(const Grid *grid, const Solids *solids, const FieldTable *drawn, bool si,
                      Painter **created);
void painter_free(Painter *painter);

/* Reads the planes that are drawn, and keeps them. */
Status painter_gather(Painter *painter, const FieldSource *fields);

/* The rest needs only the host, and may run on another thread until the next painter_gather. */
void painter_draw(Painter *painter, Instant instant);
/* `index` is that of the field in the table. */
Status painter_write(const Painter *painter, int index, const char *path);

#endif
