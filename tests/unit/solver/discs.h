/* Round solids for tests: discs in 2D and balls in 3D, with their crossings in closed form. */
#ifndef ALFVEN_TESTS_DISCS_H
#define ALFVEN_TESTS_DISCS_H

#include "solver/solver.h"

enum { MAX_DISCS = 2 };

typedef struct {
    double centre[3], radius; /* a radius of 0 ends the list */
    bool hollow;              /* the solid is outside */
    double spin;              /* about z */
    bool swings;              /* the spin goes as cos(t/20) */
    double resistivity;
} Disc;

/* NULL if there are none. The discs must outlive the materials. */
Solids *discs_create(const Disc discs[MAX_DISCS], const Grid *grid, Material materials[MAX_DISCS]);

#endif
