#include "solver/faces/faces.h"

#include "solver/forces/motion.h"

#include <math.h>

/* An outflow's mean follows at this rate, per time that sound takes to cross the box. A quicker one
 * reflects more of the longest waves, and a slower one adds more inertia to the flow. */
#define OUTFLOW_RATE 0.5
/* Gauss's two points, in cell widths from the centre. */
#define GAUSS_POINT 0.28867513459481287

bool faces_is_active(const SolverOptions *options, int face) {
    return !options->grid->periodic[face / 2] &&
           (wall_is_crossed(options->walls[face].velocity) || motion_moves(options, face));
}

bool faces_any_active(const SolverOptions *options) {
    for (int face = 0; face < FACE_COUNT; face++)
        if (faces_is_active(options, face))
            return true;
    return false;
}

bool faces_any_open(const SolverOptions *options) {
    for (int face = 0; face < FACE_COUNT; face++)
        if (faces_is_active(options, face) && wall_is_open(options->walls[face].velocity))
            return true;
    return false;
}

int faces_bits(const SolverOptions *options, int face) {
    return faces_is_active(options, face) * WALL_IS_ACTIVE |
           motion_moves(options, face) * WALL_IS_DRIVEN |
           motion_is_unsteady(options, face) * WALL_IS_UNSTEADY;
}

static int edge_count(const Grid *grid) {
    return 2 * (grid->dimensions - 1);
}

static int point_count(const SolverOptions *options, int face) {
    const int edges = edge_count(options->grid);
    if (!motion_moves(options, face))
        return 0;
    if (wall_is_open(options->walls[face].velocity))
        return 1;
    return edges + (motion_is_unsteady(options, face) ? edges : 1);
}

static int flow_value_count(const SolverOptions *options, int face) {
    return faces_is_active(options, face)
               ? FACE_TERMS + point_count(options, face) * motion_terms(options)
               : WALL_VALUES;
}

int faces_value_count(const SolverOptions *options, int face) {
    return flow_value_count(options, face) +
           (options->scheme->choice.temperature ? THERMAL_TERMS + motion_heat_terms(options) : 0);
}

size_t faces_node(const Frame *frame, int memory_face, size_t index) {
    const int along = memory_face / 2;
    const size_t n[3] = {(size_t)frame->nx, (size_t)frame->rows, (size_t)frame->planes};
    const int fast = along == ALONG_X ? ALONG_M : ALONG_X, slow = 3 - along - fast;
    size_t at[3];
    at[along] = memory_face % 2 ? n[along] - 1 : 0;
    at[fast] = index % n[fast];
    at[slow] = index / n[fast];
    return ((at[ALONG_S] + (size_t)frame->first_plane) * n[ALONG_M] + at[ALONG_M]) * n[ALONG_X] +
           at[ALONG_X];
}

void faces_point(const Grid *grid, int face, size_t node, double point[3]) {
    grid_point(grid, node, point);
    point[face / 2] = grid->origin[face / 2] + face % 2 * grid->size[face / 2];
}

double faces_depth(const Grid *grid, int face) {
    const int axis = face / 2;
    return grid->stretched[axis] ? grid->width[axis][face % 2 ? grid->n[axis] - 1 : 0] / grid->dx
                                 : 1;
}

/* A node's piece of a face. */
typedef struct {
    const SolverOptions *options;
    int face, index[3];
    size_t node;
    double centre[3];
    int axes[2];      /* along the face */
    double widths[2]; /* 0 along an axis of one periodic node, where nothing varies */
} Patch;

static Patch patch_of(const SolverOptions *options, int face, size_t node) {
    const Grid *grid = options->grid;
    Patch patch = {.options = options, .face = face, .node = node};
    grid_index(grid, node, patch.index);
    faces_point(grid, face, node, patch.centre);
    for (int i = 0; i < 2; i++) {
        const int axis = patch.axes[i] = i + (i >= face / 2);
        if (grid->n[axis] > 1 || !grid->periodic[axis])
            patch.widths[i] = grid->width[axis][patch.index[axis]];
    }
    return patch;
}

/* `first` and `second` are in widths from the centre. A formula need hold only within the box. */
static void terms_within(const Patch *patch, double first, double second, double *terms) {
    const Grid *grid = patch->options->grid;
    double point[3] = {patch->centre[0], patch->centre[1], patch->centre[2]};
    for (int i = 0; i < 2; i++) {
        const int axis = patch->axes[i];
        point[axis] += (i ? second : first) * patch->widths[i];
        if (grid->periodic[axis] && point[axis] < grid->origin[axis])
            point[axis] += grid->size[axis];
    }
    motion_at(patch->options, patch->face, point, terms);
}

/* The node across an edge; false if a face of the box comes first. */
static bool node_beyond(const Patch *patch, int edge, size_t *node) {
    const Grid *grid = patch->options->grid;
    const int axis = patch->axes[edge / 2], n = grid->n[axis];
    int offset[3] = {0};
    offset[axis] = edge % 2 ? 1 : -1;
    *node = grid_beside(grid, patch->node, offset);
    const int next = patch->index[axis] + offset[axis];
    return grid->periodic[axis] || (next >= 0 && next < n);
}

/* Two neighbours must agree to the bit, even if the formula jumps there: the lower one decides. */
static void terms_at_edge(const Patch *patch, int edge, double *terms) {
    size_t other = 0;
    const bool shared = edge % 2 == 0 && node_beyond(patch, edge, &other);
    const Patch owner = shared ? patch_of(patch->options, patch->face, other) : *patch;
    const double offset = shared || edge % 2 ? 0.5 : -0.5;
    terms_within(&owner, edge < 2 ? offset : 0, edge < 2 ? 0 : offset, terms);
}

/* Of a steady velocity, by Gauss's rule on `panels` pieces of each side. */
static void average(const Patch *patch, int panels, double mean[3]) {
    const int dimensions = patch->options->grid->dimensions;
    const int counts[2] = {patch->widths[0] > 0 ? 2 * panels : 1,
                           patch->widths[1] > 0 ? 2 * panels : 1};
    for (int axis = 0; axis < dimensions; axis++)
        mean[axis] = 0;
    for (int point = 0; point < counts[0] * counts[1]; point++) {
        double offsets[2], u[3];
        for (int i = 0; i < 2; i++) {
            const int place = i ? point / counts[0] : point % counts[0], panel = place / 2;
            offsets[i] = (panel + 0.5 + (place % 2 ? GAUSS_POINT : -GAUSS_POINT)) / panels - 0.5;
        }
        terms_within(patch, offsets[0], offsets[1], u);
        for (int axis = 0; axis < dimensions; axis++)
            mean[axis] += u[axis] / (counts[0] * counts[1]);
    }
}

/* Where Simpson's rule disagrees with Gauss's, the formula has a jump or a kink in the cell. */
static void average_closely(const Patch *patch, const double *edges, double mean[3]) {
    const int normal = patch->face / 2, terms = motion_terms(patch->options);
    double centre[3];
    terms_within(patch, 0, 0, centre);
    average(patch, 1, mean);
    double simpson = centre[normal];
    for (int edge = 0; edge < edge_count(patch->options->grid); edge++)
        simpson += (edges[edge * terms + normal] - centre[normal]) / 6;
    if (fabs(simpson - mean[normal]) > 1e-4 * fabs(mean[normal]))
        average(patch, patch->widths[0] > 0 && patch->widths[1] > 0 ? 8 : 256, mean);
}

static void fill_terms(const Patch *patch, double *terms) {
    const SolverOptions *options = patch->options;
    const int edges = edge_count(options->grid), count = motion_terms(options);
    if (wall_is_open(options->walls[patch->face].velocity)) {
        terms_within(patch, 0, 0, terms);
        return;
    }
    for (int edge = 0; edge < edges; edge++)
        terms_at_edge(patch, edge, terms + edge * count);
    if (!motion_is_unsteady(options, patch->face)) {
        average_closely(patch, terms, terms + edges * count);
        return;
    }
    for (int point = 0; point < edges; point++)
        terms_within(patch, point % 2 ? GAUSS_POINT : -GAUSS_POINT,
                     point / 2 ? GAUSS_POINT : -GAUSS_POINT, terms + (edges + point) * count);
}

/* The layer beside a face, which walls.c explains, runs on to fluid and through an open face. At an
 * open face it is the layer of the face beyond the edge that counts. */
static double layer_at(const Patch *patch, int edge) {
    const SolverOptions *options = patch->options;
    const Grid *grid = options->grid;
    const int beside = 2 * patch->axes[edge / 2] + edge % 2;
    const VelocityWall kind = options->walls[beside].velocity;
    size_t other = 0;
    const bool inner = node_beyond(patch, edge, &other);
    if (!wall_is_open(options->walls[patch->face].velocity)) {
        const bool runs_on = inner ? !solids_body(options->solids, other) : wall_is_open(kind);
        return runs_on ? 1 / (6 * faces_depth(grid, patch->face)) : 0;
    }
    const bool carried = grid->stretched[patch->face / 2] || kind == WALL_FREE_SLIP ||
                         (wall_is_open(kind) && grid->stretched[beside / 2]);
    return inner || carried ? 0 : 1 / (6 * faces_depth(grid, beside));
}

/* A solid's surface lies short of the edge of a cell, or beyond it. If it cuts the links along both
 * axes, either gives the area. */
static void fill_slivers(const Patch *patch, double slivers[4]) {
    const Solids *solids = patch->options->solids;
    const int edges = edge_count(patch->options->grid);
    bool cut[2] = {false, false};
    for (int edge = 0; edge < edges; edge++) {
        size_t other = 0;
        if (!node_beyond(patch, edge, &other) || !solids_body(solids, other))
            continue;
        int offset[3] = {0};
        offset[patch->axes[edge / 2]] = edge % 2 ? 1 : -1;
        slivers[edge] = solids_distance(solids, patch->node, offset) - 0.5;
        cut[edge / 2] = true;
    }
    for (int edge = 0; cut[0] && cut[1] && edge < edges; edge++)
        slivers[edge] /= 2;
}

static double rate_of(const SolverOptions *options, int face) {
    const double start = options->drives[face].start_steps;
    if (options->walls[face].velocity != WALL_OUTFLOW)
        return start > 0 ? 1 / start : 0;
    const double cells = fmax(options->grid->size[face / 2] / options->grid->dx, 8);
    return OUTFLOW_RATE * options->scheme->sound_speed / cells;
}

void faces_fill(const SolverOptions *options, int face, size_t node, double *values) {
    values[FACE_PER_CELL] = 1 / faces_depth(options->grid, face);
    values[FACE_RATE] = rate_of(options, face);
    if (solids_body(options->solids, node))
        return;
    const Patch patch = patch_of(options, face, node);
    values[FACE_FLUID] = 1;
    for (int edge = 0; edge < edge_count(options->grid); edge++)
        values[FACE_LAYERS + edge] = layer_at(&patch, edge);
    fill_slivers(&patch, values + FACE_SLIVERS);
    if (motion_moves(options, face))
        fill_terms(&patch, values + FACE_TERMS);
}

Status faces_fill_thermal(const SolverOptions *options, int face, size_t node, double *values) {
    double point[3], *thermal = values + flow_value_count(options, face);
    faces_point(options->grid, face, node, point);
    thermal[THERMAL_PER_CELL] = 1 / faces_depth(options->grid, face);
    if (motion_heat_at(options, face, point, thermal + THERMAL_TERMS) ||
        solids_body(options->solids, node))
        return STATUS_OK;
    return FAIL(STATUS_USAGE,
                "boundaries.%c%c.temperature is not finite at (%g, %g, %g). Give a formula that is "
                "finite all over the face.",
                "xyz"[face / 2], "-+"[face % 2], point[0], point[1], point[2]);
}
