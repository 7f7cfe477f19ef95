#include "discs.h"

#include "base/memory.h"

#include <math.h>

/* From the nearest image of the centre. Returns the squared distance. */
static double arm_of(const Disc *disc, const Grid *grid, size_t node, double arm[3]) {
    grid_point(grid, node, arm);
    for (int axis = 0; axis < 3; axis++) {
        arm[axis] -= disc->centre[axis];
        if (grid->periodic[axis])
            arm[axis] = remainder(arm[axis], grid->size[axis]);
    }
    return arm[0] * arm[0] + arm[1] * arm[1] + arm[2] * arm[2];
}

static int body_at(const Disc *discs, const Grid *grid, size_t node) {
    double arm[3];
    for (int i = 0; i < MAX_DISCS && discs[i].radius > 0; i++)
        if ((arm_of(&discs[i], grid, node, arm) < pow(discs[i].radius, 2)) != discs[i].hollow)
            return i + 1;
    return 0;
}

static void add_crossing(const Disc *discs, const Grid *grid, size_t node, int direction,
                         Solids *solids) {
    const int c[3] = {direction % 3 - 1, direction / 3 % 3 - 1, direction / 9 - 1};
    int at[3];
    grid_index(grid, node, at);
    size_t other = 0;
    for (int axis = 2; axis >= 0; axis--) {
        const int n = grid->n[axis], next = at[axis] + c[axis];
        if ((next < 0 || next >= n) && (!grid->periodic[axis] || n == 1))
            return;
        other = other * (size_t)n + (size_t)((next + n) % n);
    }
    const int body = body_at(discs, grid, other);
    if (body == 0)
        return;
    const Disc *disc = &discs[body - 1];
    double r[3];
    const double gap = arm_of(disc, grid, node, r) - pow(disc->radius, 2);
    const double length = c[0] * c[0] + c[1] * c[1] + c[2] * c[2];
    const double along = c[0] * r[0] + c[1] * r[1] + c[2] * r[2];
    const double root = sqrt(fmax(along * along - length * gap, 0));
    const double distance = (-along + (disc->hollow ? root : -root)) / length;
    solids->crossings[solids->crossing_count++] = (SolidCrossing){node, direction, (float)distance};
}

/* The terms are the two components at full spin, and the swing. */
static double term_at(const void *context, int term, const double point[3]) {
    const Disc *disc = context;
    const int axis = term < 0 ? -1 - term : term;
    return axis == 2 ? 0 : (2 * axis - 1) * disc->spin * (point[1 - axis] - disc->centre[1 - axis]);
}

static void swing(const void *context, int term, int64_t first, size_t count, double *values) {
    (void)context, (void)term;
    for (size_t i = 0; i < count; i++)
        values[i] = cos(((double)first + (double)i + 0.5) / 20);
}

static Material material_of(const Disc *disc) {
    static const unsigned varies[] = {2, 1, TERM_IN_TIME};
    return (Material){.velocity = {.code = {"term[0] * term[2]", "term[1] * term[2]"},
                                   .term_count = disc->spin == 0 ? 0 : 2 + disc->swings,
                                   .varies = varies,
                                   .evaluate = swing,
                                   .evaluate_at = term_at,
                                   .context = disc},
                      .resistivity = disc->resistivity};
}

Solids *discs_create(const Disc discs[MAX_DISCS], const Grid *grid, Material materials[MAX_DISCS]) {
    if (discs[0].radius == 0)
        return NULL;
    const size_t nodes = grid_nodes(grid);
    Solids *solids = memory_new(1, sizeof *solids);
    solids->runs = memory_new(nodes, sizeof(SolidRun));
    solids->crossings = memory_new(26 * nodes, sizeof(SolidCrossing));
    solids->bodies = memory_new(MAX_DISCS, sizeof(SolidBody));
    solids->region_count = 1;
    for (int i = 0; i < MAX_DISCS && discs[i].radius > 0; i++, solids->body_count++) {
        materials[i] = material_of(&discs[i]);
        for (int axis = 0; axis < 3; axis++)
            solids->bodies[i].centroid[axis] = discs[i].centre[axis];
    }
    for (size_t node = 0; node < nodes; node++) {
        const int body = body_at(discs, grid, node);
        if (node == 0 || body != solids->runs[solids->run_count - 1].body)
            solids->runs[solids->run_count++] = (SolidRun){node, body, 0};
        int at[3];
        grid_index(grid, node, at);
        double share = body == 0;
        for (int axis = 0; axis < 3; axis++)
            share *= grid->width[axis][at[axis]] / grid->size[axis];
        solids->fluid_share += share;
        for (int direction = 0; body == 0 && direction < 27; direction++)
            add_crossing(discs, grid, node, direction, solids);
    }
    solids->link_count = solids->crossing_count;
    return solids;
}
