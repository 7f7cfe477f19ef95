/* Where the surfaces of solids pass between the nodes, and which side of them a point is on. */
#ifndef ALFVEN_BASE_VICINITY_H
#define ALFVEN_BASE_VICINITY_H

#include "base/solids.h"

#define FAR_FROM_SURFACES 2.0

/* The distance in cells along a node's links to the nearest surface, or FAR_FROM_SURFACES. It is
 * negative in a solid, so interpolating it gives the outline. */
double vicinity_clearance(const Solids *solids, const Grid *grid, size_t node);

enum { VICINITY_REACH = 3, VICINITY_SIDE = 2 * VICINITY_REACH + 1 };
enum { VICINITY_NODES = VICINITY_SIDE * VICINITY_SIDE * VICINITY_SIDE };

/* The nodes near a point that no surface hides from it. */
typedef struct {
    int body; /* that holds the point. A point on a surface is in the fluid */
    int count;
    size_t nodes[VICINITY_NODES];      /* the first is the nearest */
    double offsets[VICINITY_NODES][3]; /* from the point, in cells */
} Vicinity;

void vicinity_find(const Solids *solids, const Grid *grid, const double point[3],
                   Vicinity *vicinity);

#endif
