/* The Hartmann wall law: a friction in the cell at a wall, which gives the scheme's own steady
 * layer the deficit of the true one, however wide the cell is. All is in lattice units. */
#ifndef ALFVEN_SOLVER_LAYER_FIT_H
#define ALFVEN_SOLVER_LAYER_FIT_H

#include "solver/solver.h"

/* Per unit volume of that cell, and per unit, or square, of its speed along the wall. */
typedef struct {
    double friction;
    /* What the true layer has beyond what the nodes show. */
    double shear, viscous, joule;
} LayerFit;

/* For a wall on `side` of node `index` of an axis. `rate` is σB², of the field across the wall. */
LayerFit layer_fit(const Grid *grid, const Scheme *scheme, int axis, int index, int side,
                   double rate);
/* For each link along an axis that a curved surface cuts, on a uniform grid. It is right on average
 * over where the surface may lie, for a layer that is not much thinner than a cell. */
LayerFit layer_fit_curved(const Scheme *scheme, double rate);

#endif
