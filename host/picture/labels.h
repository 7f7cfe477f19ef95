/* What surrounds a picture's panels: their axes, the colour bar, and units. */
#ifndef ALFVEN_PICTURE_LABELS_H
#define ALFVEN_PICTURE_LABELS_H

#include "picture/canvas.h"
#include "picture/scale.h"

/* The most pixels that a coordinate takes. */
enum { LABELS_COORDINATE_WIDTH = 62 };

/* Empty for a pure number. */
const char *labels_si_unit(const FieldDeclaration *field);

/* The pixels by which the labels under a panel pass its right edge. */
int labels_overhang(Font *font, const Slice *slice, bool si);
void labels_paint_axes(Canvas *canvas, Box box, const Slice *slice, bool si);
void labels_paint_bar(Canvas *canvas, Box bar, Scale scale);

#endif
