/* A picture of the solids as the grid's nodes see them. */
#ifndef ALFVEN_PICTURE_SECTIONS_H
#define ALFVEN_PICTURE_SECTIONS_H

#include "base/solids.h"
#include "base/text.h"

/* What a picture of the solids has near its start. */
#define SECTIONS_MARK "alfven solids"

/* Appends a PNG file to `bytes`. In 3D it has three planes, each where it cuts the most bodies
 * through their middles. `names` has one for each body. */
Status sections_draw(const Grid *grid, const Solids *solids, const char *const *names, bool si,
                     Text *bytes);

#endif
