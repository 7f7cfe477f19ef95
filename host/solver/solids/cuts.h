/* Which links of a node a solid cuts, and what returns along them. */
#ifndef ALFVEN_SOLVER_CUTS_H
#define ALFVEN_SOLVER_CUTS_H

#include "solver/faces/ghosts.h"
#include "solver/solids/surroundings.h"

typedef struct {
    CutLink link;
    double point[3]; /* where it meets the surface */
    double heat;     /* LINK_HEAT_SHARE */
} Cut;

/* The channels of the fluid come first. */
int cuts_fluid_channels(const Kinetics *kinetics);
/* The velocity of one of them, along the grid's axes. */
void cuts_way(const Kinetics *kinetics, int channel, int way[3]);

/* Of the fluid node x of the row. Returns their number. The ghosts must not be open. */
int cuts_find(const Ghosts *ghosts, Surroundings *around, int x, Cut cuts[MAX_CHANNELS]);

#endif
