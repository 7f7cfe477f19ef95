/* The slant of a solid's surface, from the places where the links nearby meet it. */
#ifndef ALFVEN_SOLVER_SLANT_H
#define ALFVEN_SOLVER_SLANT_H

#include "base/solids.h"

/* The cosine between the surface's normal and the link from a fluid node along an axis, to the
 * side −1 or 1. Summed over a body's links, times their sections, that is the area of its surface.
 */
double slant_at_link(const Solids *solids, const Grid *grid, size_t node, int axis, int side);

#endif
