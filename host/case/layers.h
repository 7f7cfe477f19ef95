/* The layers that a magnetic field makes at the walls, and the stretching that suits them. */
#ifndef ALFVEN_CASE_LAYERS_H
#define ALFVEN_CASE_LAYERS_H

#include "case/case.h"

/* Thicknesses, or INFINITY where there is no such layer. */
typedef struct {
    double hartmann; /* the thinnest, where the field crosses the face */
    double side;     /* where it runs along the face, from one Hartmann wall to another */
} FaceLayers;

FaceLayers layers_at_face(const Case *c, int face);
/* Whether the wall law stands in for the Hartmann layers of a face. */
bool layers_follow_law(const Case *c, int face);

/* The share of an axis' nodes that lie within one layer's thickness of a wall. */
#define NODES_IN_LAYER (1.0 / 12)

/* Cells as wide as 1/cosh²(strength · d), where d runs from the middle of an axis to ±1 at its
 * ends; or with one end alone, from 0 at the other. */
typedef struct {
    double strength;
    bool ends[2];
} Gathering;

/* It does not depend on the number of nodes, so that refining a grid refines every cell alike. */
Gathering layers_gathering(const Case *c, int axis);
/* In proportion to the cell that spans [from, to] of the way along the axis. */
double layers_cell_width(Gathering gathering, double from, double to);

/* The clause that offers stretching instead of a finer grid, or "". It does nothing for a layer on
 * a solid, and would make a staircase of its surface. */
const char *layers_offer_gathering(const Case *c);

#endif
