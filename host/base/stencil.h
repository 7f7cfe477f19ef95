/* Interpolation along one axis of a grid, by the polynomial through six nodes: sixth order on any
 * spacing, round a periodic axis and up to a wall. */
#ifndef ALFVEN_BASE_STENCIL_H
#define ALFVEN_BASE_STENCIL_H

#include "base/grid.h"

enum { STENCIL_POINTS = 6 };

typedef struct {
    int count;
    int index[STENCIL_POINTS];
    double weight[STENCIL_POINTS];
} Stencil;

/* The place of a node as a share of the box. Round a periodic axis, any index has one. `shifted` is
 * for x on an odd hexagonal row. */
double stencil_share(const Grid *grid, int axis, int index, bool shifted);

/* `place` is a share of the box. At a node, and along an axis of one node, the stencil is that node
 * alone. The grid's widths are not used. */
Stencil stencil_at(const Grid *grid, int axis, bool shifted, double place);

#endif
