/* Where the value that a ghost node sends into the grid comes from. This is the one statement of
 * the boundary conditions; the kernels only follow lists made from it. Nodes are given along the
 * memory axes, in the whole grid. */
#ifndef ALFVEN_SOLVER_GHOSTS_H
#define ALFVEN_SOLVER_GHOSTS_H

#include "solver/setup/layout.h"

typedef struct {
    const Layout *layout;
    const Wall *walls; /* by face of the grid */
    const ThermalDrive *thermal;
    double tau_magnetic, tau_thermal;
    bool open; /* S has no ends: its ghost planes stand for another buffer's nodes */
} Ghosts;

typedef struct {
    int node[3], channel; /* who sends the value */
    int face;             /* the memory face that reflects it, or -1 */
    int sign;
    int versions;        /* the value is the mean of this many, one from each face that claims it */
    bool bare;           /* it returns as it left, with no term from the wall's equilibrium */
    bool passes;         /* the face is open to it: it is a copy, and no reflection */
    double mass;         /* the share of it that real nodes take as mass */
    double slope;        /* as in Link */
    int lowest, highest; /* the planes that read it */
} Origin;

/* The origin of what `node` sends in `channel`: the node itself, unless it is a ghost. False if
 * no real node reads that value. `version` counts from 0; all come from one node. */
bool ghosts_origin(const Ghosts *ghosts, const int node[3], int channel, int version,
                   Origin *origin);

/* The share of a value that a reader takes through the tap. */
double ghosts_tap_weight(const Layout *layout, const int reader[3], const MemoryTap *tap);
/* Of a node's cell, in lattice units. */
double ghosts_volume(const Layout *layout, const int node[3]);

/* Whether one population carries both the flow and the field. */
static inline bool ghosts_states_are_combined(const Kinetics *kinetics) {
    return kinetics->channels[1].twin != 1;
}

/* The memory faces with the highest claim to a value, which share it. */
typedef struct {
    int faces[FACE_COUNT], count, rank;
} Claims;

/* The open faces through which a channel of the fluid leaves a node, or else any others that the
 * node lies on. */
Claims ghosts_exits(const Ghosts *ghosts, const int node[3], int channel);

/* The WALL_ bits of a memory face. */
int ghosts_wall_bits(const Ghosts *ghosts, int face);

/* Whether the stage writes the channel. The stage after the last stands for the host's changes,
 * after which the side values of the state need their ghosts. */
bool ghosts_stage_sends(const Kinetics *kinetics, int stage, int channel);

#endif
