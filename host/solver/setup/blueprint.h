/* Every size and split of a solver, settled before anything is allocated.
 *
 * The grid's planes are shared between the ranks, and a rank's planes between slabs: as many as it
 * takes for each to fit one buffer. Slabs meet in the same way whether or not they share a rank. */
#ifndef ALFVEN_SOLVER_BLUEPRINT_H
#define ALFVEN_SOLVER_BLUEPRINT_H

#include "electric/network.h"
#include "solver/observe/observed.h"
#include "solver/setup/layout.h"

typedef struct {
    Layout layout;
    Observed observed;
    Tuning tuning;
    NetworkOptions network;  /* all zero without a potential */
    int parts;               /* of a slab, for the threads */
    int first_plane, planes; /* of this rank */
    int slab_count;
    bool open;      /* the grid is in more than one slab */
    bool one_group; /* on the node path, one work-group makes pass after pass */

    int observe_width, observe_group; /* of the kernels that look at the state */
    int band_planes, band_pitch, band_values;
    size_t band_plane_bytes, band_bytes;
    int group_rows;       /* rows that one tally sums */
    size_t tally_count;   /* of all of this rank's bands */
    size_t slope_count;   /* lines that sum_faces may write */
    size_t staging_nodes; /* the most that one transfer moves */
    size_t staging_bytes;
    int axis_stride;
    size_t axis_values; /* in the axis table */
} Blueprint;

Status blueprint_create(const SolverOptions *options, const DeviceInfo *device,
                        Blueprint *blueprint);

/* Where part `index` of `parts` starts, when `planes` planes are shared out. */
int blueprint_cut(const Layout *layout, int planes, int parts, int index);

/* Nodes on a memory face of a slab. */
size_t blueprint_face_nodes(const Layout *layout, int face, int planes);

#endif
