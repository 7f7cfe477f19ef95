/* Lets the profile at an outflow change as freely as at a face that holds its pressure.
 *
 * Each node of an outflow resists a departure from its own running mean, as a long pipe would: that
 * is what lets sound out. Only the plane wave needs so slow a mean, but no node can tell it from
 * the rest. So now and then the host takes the mean wave from each node's, and lets its running
 * mean drift after what is left. That leaves pipes about as long as the face is wide. Where the
 * fluid enters they stay long, since there a jet would feed itself. */
#include "base/ranks.h"
#include "solver/faces/faces.h"
#include "solver/internal.h"

#include <math.h>
#include <stdlib.h>

enum { SHORTEST_PERIOD = 32, LONGEST_PERIOD = 1 << 20 };
/* The share of the rest that one period removes. The drift comes a period late, and from 1 on
 * the face would give energy to slow waves. */
#define GAIN 0.5

static bool is_outflow(const Solver *solver, int face) {
    const Layout *layout = &solver->blueprint.layout;
    return layout->walls[face / 2] &&
           solver->options.walls[faces_of_grid(layout, face)].velocity == WALL_OUTFLOW &&
           blueprint_face_nodes(layout, face, layout->n[ALONG_S]) > 1;
}

/* A power of two, near the width of the widest outflow in lattice units; 0 if there is none. */
int outflow_period(const Solver *solver) {
    const Layout *layout = &solver->blueprint.layout;
    int period = 0;
    for (int face = 0; face < FACE_COUNT; face++) {
        for (int along = 0; along < 3 && is_outflow(solver, face); along++) {
            if (along == face / 2 || layout->n[along] == 1)
                continue;
            const double width = layout->grid->size[layout->axis[along]] / layout->grid->dx;
            while (period == 0 || 1.5 * period < fmin(width, LONGEST_PERIOD))
                period = period ? 2 * period : SHORTEST_PERIOD;
        }
    }
    return period;
}

typedef struct {
    double *kept;  /* its first value */
    size_t stride; /* to the next */
    double share;  /* of the face's area; 0 in a solid */
    double weight; /* from 0 where fluid enters, to 1 where it leaves briskly */
} OutflowNode;

static double *value_of(const OutflowNode *node, int name) {
    return node->kept + (size_t)name * node->stride;
}

static double share_of(const SolverOptions *options, int face, size_t node) {
    const Grid *grid = options->grid;
    int index[3];
    grid_index(grid, node, index);
    double share = solids_body(options->solids, node) == 0;
    for (int axis = 0; axis < 3; axis++)
        share *= axis == face / 2 ? 1 : grid->width[axis][index[axis]] / grid->size[axis];
    return share;
}

static double rounded(double term) {
    return multiple_of(0x1p-50, term);
}

static void set_drifts(OutflowNode *nodes, size_t count, double steps) {
    enum { AREA, SPEED, WEIGHT = 0, WAVE };
    double sums[2] = {0};
    for (const OutflowNode *node = nodes; node < nodes + count; node++) {
        sums[AREA] += rounded(node->share);
        sums[SPEED] += rounded(node->share * fabs(*value_of(node, KEPT_MEAN)));
    }
    ranks_sum(sums, 2);
    const double brisk = sums[SPEED] > 0 ? sums[SPEED] / sums[AREA] / 2 : INFINITY;
    sums[WEIGHT] = sums[WAVE] = 0;
    for (OutflowNode *node = nodes; node < nodes + count; node++) {
        node->weight = fmin(fmax(*value_of(node, KEPT_MEAN) / brisk, 0), 1);
        sums[WEIGHT] += rounded(node->share * node->weight);
        sums[WAVE] += rounded(node->share * node->weight * *value_of(node, KEPT_WAVES) / steps);
    }
    ranks_sum(sums, 2);
    const double plane = sums[WEIGHT] > 0 ? sums[WAVE] / sums[WEIGHT] : 0;
    for (const OutflowNode *node = nodes; node < nodes + count; node++) {
        const double rest = *value_of(node, KEPT_WAVES) / steps - plane;
        *value_of(node, KEPT_DRIFT) = GAIN * node->weight * rest / steps;
        *value_of(node, KEPT_WAVES) = 0;
    }
}

static void level_face(Solver *solver, int face, double steps) {
    const Layout *layout = &solver->blueprint.layout;
    const int section = MEMORY_FACES + face;
    const Slab *const end = solver->slabs + solver->blueprint.slab_count;
    const size_t length = layout_face_row(layout, face);
    size_t count = 0;
    for (const Slab *slab = solver->slabs; slab < end; slab++)
        count += slab->memory_count[section] / FACE_MEMORY;
    double *kept = memory_new(count * FACE_MEMORY, sizeof *kept), *next = kept;
    OutflowNode *nodes = memory_new(count, sizeof *nodes), *node = nodes;
    for (const Slab *slab = solver->slabs; slab < end; next += slab++->memory_count[section]) {
        remembered_read(solver, slab, section, next);
        for (size_t i = 0; i < slab->memory_count[section] / FACE_MEMORY; i++)
            *node++ = (OutflowNode){.kept = next + i / length * FACE_MEMORY * length + i % length,
                                    .stride = length,
                                    .share = share_of(&solver->options, faces_of_grid(layout, face),
                                                      faces_node(&slab->frame, face, i))};
    }
    set_drifts(nodes, count, steps);
    next = kept;
    for (const Slab *slab = solver->slabs; slab < end; next += slab++->memory_count[section])
        remembered_write(solver, slab, section, next);
    free(nodes);
    free(kept);
}

void outflow_level(Solver *solver) {
    for (int face = 0; face < FACE_COUNT; face++)
        if (is_outflow(solver, face))
            level_face(solver, face, (double)outflow_period(solver));
}
