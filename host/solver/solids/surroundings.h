/* What is solid round a row. Nodes are given along the memory axes, in the whole grid. */
#ifndef ALFVEN_SOLVER_SURROUNDINGS_H
#define ALFVEN_SOLVER_SURROUNDINGS_H

#include "solver/setup/layout.h"

/* The band's ghosts beyond a wall are made from the nodes up to this far from the first. */
enum { SURROUNDINGS_REACH = 4, BEHIND_WALL = -1 };

typedef struct {
    const Layout *layout;
    const Solids *solids;
    int m, s;
    int *bodies[2 * SURROUNDINGS_REACH + 1][2 * SURROUNDINGS_REACH + 1];
    bool filled[2 * SURROUNDINGS_REACH + 1][2 * SURROUNDINGS_REACH + 1];
} Surroundings;

/* Start from zeros but for `layout` and `solids`. Returns whether any solid is near enough to
 * matter to the row. */
bool surroundings_move_to(Surroundings *around, int m, int s);
void surroundings_free(Surroundings *around);

/* The body that lies `offset` from node x of the row, or BEHIND_WALL. */
int surroundings_body(Surroundings *around, int x, const int offset[3]);

#endif
