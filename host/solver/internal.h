/* The solver's insides, shared by the files of this folder. */
#ifndef ALFVEN_SOLVER_INTERNAL_H
#define ALFVEN_SOLVER_INTERNAL_H

#include "device/pinned.h"
#include "solver/blueprint.h"
#include "solver/links.h"

typedef struct {
    Frame frame;
    Buffer state, wall_values;
    Buffer tables;    /* of the axes, then of the force's terms */
    Buffer outbox[2]; /* by way */
} Slab;

typedef enum {
    KERNEL_STEP,
    KERNEL_LINK_SIDES,
    KERNEL_PACK,
    KERNEL_UNPACK,
    KERNEL_FILL_BAND, /* the observing program's, from here on */
    KERNEL_EXTEND_BAND,
    KERNEL_REDUCE,
    KERNEL_WALL_SLOPES,
    KERNEL_SAMPLE,
    KERNEL_IMPOSE,
    KERNEL_COPY_STATE,
    KERNEL_COUNT
} KernelName;

/* What the band buffer holds. */
typedef struct {
    Band band;
    bool ghosts;
    bool for_fields; /* its own values are those of the fields, and not of the reductions */
} BandContents;

/* The rank below or above this one. */
typedef struct {
    int rank; /* -1 if there is a wall, or no other rank */
    Buffer inbox;
    Pinned sent, received;
    Pinned band_planes; /* its two nearest planes, as the band holds them */
    Pinned own_planes;  /* likewise, this rank's two nearest to it */
} Neighbour;

struct Solver {
    SolverOptions options;
    Blueprint blueprint;
    Work work;
    size_t device_bytes;
    int64_t step, first_tabulated_step;

    cl_program programs[2];
    cl_kernel kernels[KERNEL_COUNT];
    size_t step_group, line_group;

    Slab *slabs;
    Buffer constants, links, link_groups;
    CrossingTable crossings;
    Buffer crossing_offsets;
    Device copy_queue; /* lets a GPU copy to and from the host while it computes */
    Work copies;
    Neighbour neighbours[2]; /* by way */

    Buffer band, tallies, slopes, staging, segments;
    BandContents contents;    /* band.planes is 0 once the state has changed */
    bool neighbours_observed; /* their band_planes belong to the present state */
    bool written;             /* the host has changed the state, during this visit */
    void *host_staging;
    Segment host_segments[MAX_SEGMENTS]; /* of the present request */
    Diagnostics measured;                /* the last */
};

static inline double scalar_at(const Layout *layout, const void *scalars, size_t index) {
    return layout->scalar_size == 8 ? ((const double *)scalars)[index]
                                    : ((const float *)scalars)[index];
}

static inline void scalar_set(const Layout *layout, void *scalars, size_t index, double value) {
    if (layout->scalar_size == 8)
        ((double *)scalars)[index] = value;
    else
        ((float *)scalars)[index] = (float)value;
}

static inline void solver_forget_observations(Solver *solver) {
    solver->contents.band.planes = 0;
    solver->neighbours_observed = false;
}

/* tables.c */
void tables_create(Solver *solver);
Ghosts tables_ghosts(const Solver *solver);

/* terms.c */
void terms_create(Solver *solver);
/* Makes the tables cover the present step. Returns the first step that they do not. */
int64_t terms_follow_step(Solver *solver);

/* walls.c */
Status walls_create(Solver *solver, Slab *slab);

/* exchange.c. Work that is queued between the two halves overlaps the transfer. */
void exchange_create(Solver *solver);
void exchange_free(Solver *solver);
bool exchange_has_neighbour(const Solver *solver, const Slab *slab, int way);
cl_event exchange_start(Solver *solver, int phase);
void exchange_finish(Solver *solver, int phase, cl_event packed);
/* Sends `bytes` of `sent` to each neighbour, and receives as much from each into `received`. */
void exchange_with_neighbours(Solver *solver, void *const sent[2], void *const received[2],
                              const size_t bytes[2]);

/* advance.c. Collective; brings the ghosts of the side values up to date with the host's changes.
 */
void advance_relink_sides(Solver *solver);
/* Launches the step kernel on no node. */
void advance_rehearse(Solver *solver);

/* band.c */
/* Collective; must precede band_load with ghosts. */
void band_observe_neighbours(Solver *solver);
bool band_holds(const Solver *solver, int begin, int end, bool ghosts, bool for_fields);
/* Makes the band hold at least the slab's planes [begin, end), counted in the whole grid; there may
 * be up to blueprint.band_planes of them. */
void band_load(Solver *solver, const Slab *slab, int begin, int end, bool ghosts, bool for_fields);

/* The arguments that every observing kernel starts with. */
#define OBSERVING(solver, slab)                                                                    \
    MEMORY((solver)->constants), MEMORY((slab)->tables), VALUE((slab)->frame),                     \
        VALUE((solver)->contents.band), LONG_INTEGER((solver)->step)

/* transfer.c */
typedef enum { MOVE_NOTHING, READ_FIELDS, SET_FIELDS, ADD_FIELDS, READ_STATE, WRITE_STATE } Move;

typedef struct {
    Move move;
    size_t first, count; /* nodes */
    /* READ_FIELDS has the solver's host_segments in place of `first`. */
    int segment_count;
    unsigned wanted; /* a bit for each Field */
} Request;

static inline size_t transfer_segment_bytes(const Request *request) {
    return (size_t)request->segment_count * sizeof(Segment);
}

/* The rank that has a node, and the first node after it that the rank has not. */
int transfer_owner(const Solver *solver, size_t node, size_t *end);
/* How many nodes from `first` on can move at once, and the rank that has them. */
size_t transfer_reach(const Solver *solver, size_t first, size_t count, int *rank);
size_t transfer_bytes(const Solver *solver, const Request *request);
/* Moves this rank's nodes, in lattice units, to or from `data`. */
void transfer_locally(Solver *solver, const Request *request, void *data);

#endif
