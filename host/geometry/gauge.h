/* Measures of the solids and the room between them, from samples of the nodes. */
#ifndef ALFVEN_GEOMETRY_GAUGE_H
#define ALFVEN_GEOMETRY_GAUGE_H

#include "base/solids.h"

/* Whether a body runs from one face of the box to the other. */
bool gauge_spans(const Grid *grid, const SolidBody *body, int axis);

/* How many cells a stretch along an axis covers. */
double gauge_cells(const Grid *grid, double middle, double length, int axis);

/* The body at a node's offset; beyond a wall, at the nearest node. */
int gauge_body_beside(const Grid *grid, const Solids *solids, size_t node, const int offset[3]);

/* Calls `visit` for up to about `most` of a body's nodes, evenly spread. Body 0 is the fluid. */
void gauge_visit(const Grid *grid, const Solids *solids, int body, size_t most,
                 void (*visit)(void *context, size_t node), void *context);

/* At a solid node with a fluid neighbour along an axis: true, and the unit normal into the fluid,
 * to about 10°. It is zero where the fluid is on both sides. */
bool gauge_normal(const Grid *grid, const Solids *solids, size_t node, double normal[3]);

typedef struct {
    double width;   /* the greatest, over the fluid, of its least width along an axis; or 0 */
    bool across[3]; /* a line along the axis meets a solid */
} Gaps;

Gaps gauge_gaps(const Grid *grid, const Solids *solids);

/* The mean time in which diffusion takes the fluid to a solid, or to a face that `holds` it. A
 * force drives a mean creeping flow of no more than itself times this. 0 if it is too long to tell.
 */
double gauge_drag_time(const Grid *grid, const Solids *solids, const bool holds[6],
                       double viscosity);

#endif
