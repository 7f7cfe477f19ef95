/* The lists that kernels/links.cl and kernels/halo.cl follow. A phase is 2·stage + parity. */
#ifndef ALFVEN_SOLVER_LINKS_H
#define ALFVEN_SOLVER_LINKS_H

#include "solver/faces/ghosts.h"

enum { MAX_PHASES = 8 };

typedef struct {
    Link *links;
    int count;
    int groups[MAX_PHASES * LINK_CLASSES * LINK_GROUPS + 1];
} LinkTable;

void links_create(const Ghosts *ghosts, LinkTable *table);
void links_free(LinkTable *table);

enum { DOWNWARD, UPWARD };

/* The values that cross a cut between two planes, as offsets from the first node above the cut.
 * They are the same for the sender and the receiver, and in the same order on every device. */
typedef struct {
    int *offsets;
    int total;
    int first[MAX_PHASES][2], count[MAX_PHASES][2];
} CrossingTable;

/* No list is longer than this. */
size_t crossings_bound(const Layout *layout);
void crossings_create(const Ghosts *ghosts, CrossingTable *table);
void crossings_free(CrossingTable *table);

#endif
