#include "geometry/gauge.h"

#include "base/integers.h"
#include "geometry/raster.h"

enum { GAP_SAMPLES = 1024, WALKERS = 512, FEWEST_WALKERS = 16, MOST_STEPS = 1 << 24 };

bool gauge_spans(const Grid *grid, const SolidBody *body, int axis) {
    return body->extent[axis] > grid->size[axis] - grid->dx;
}

double gauge_cells(const Grid *grid, double middle, double length, int axis) {
    if (!grid->stretched[axis])
        return length / grid->width[axis][0];
    double cells = 0;
    for (int i = 0; i < grid->n[axis]; i++) {
        const double offset = grid->position[axis][i] - middle;
        const double distance =
            fabs(grid->periodic[axis] ? remainder(offset, grid->size[axis]) : offset);
        cells += fmin(fmax((length / 2 - distance) / grid->width[axis][i] + 0.5, 0), 1);
    }
    return cells;
}

int gauge_body_beside(const Grid *grid, const Solids *solids, size_t node, const int offset[3]) {
    return solids_body(solids, grid_beside(grid, node, offset));
}

/* One node from each stride, at a place in it that no row's length keeps in step with. */
void gauge_visit(const Grid *grid, const Solids *solids, int body, size_t most,
                 void (*visit)(void *context, size_t node), void *context) {
    size_t nodes = body ? solids->bodies[body - 1].nodes : grid_nodes(grid);
    for (int i = 0; i < solids->body_count && body == 0; i++)
        nodes -= solids->bodies[i].nodes;
    const size_t stride = size_max(size_parts(nodes, most), 1);
    size_t passed = 0, taken = 0, next = 0;
    for (const SolidRun *run = solids->runs; run < solids->runs + solids->run_count; run++) {
        if (run->body != body)
            continue;
        const size_t length = size_min(solids_run_end(solids, run), grid_nodes(grid)) - run->first;
        while (next < passed + length) {
            visit(context, run->first + next - passed);
            taken++;
            next = taken * stride + (size_t)(fmod((double)taken * M_SQRT2, 1) * (double)stride);
        }
        passed += length;
    }
}

bool gauge_normal(const Grid *grid, const Solids *solids, size_t node, double normal[3]) {
    bool wetted = false;
    for (int way = 0; way < 6 && !wetted; way++) {
        int offset[3] = {0};
        offset[way / 2] = way % 2 * 2 - 1;
        wetted = gauge_body_beside(grid, solids, node, offset) == 0;
    }
    normal[0] = normal[1] = normal[2] = 0;
    for (int code = 0; code < 125 && wetted; code++) {
        const int offset[3] = {code % 5 - 2, code / 5 % 5 - 2, code / 25 - 2};
        const int square = offset[0] * offset[0] + offset[1] * offset[1] + offset[2] * offset[2];
        if (square > 6 || gauge_body_beside(grid, solids, node, offset) != 0)
            continue;
        for (int axis = 0; axis < 3; axis++)
            normal[axis] += offset[axis] * (8 - square);
    }
    const double length = hypot(hypot(normal[0], normal[1]), normal[2]);
    for (int axis = 0; axis < 3 && length > 0; axis++)
        normal[axis] /= length;
    return wetted;
}

typedef struct {
    const Grid *grid;
    const Solids *solids;
    Gaps gaps;
} GapSurvey;

/* Infinite if the line closes on itself. */
static double width_along(GapSurvey *survey, size_t node, int axis) {
    const Grid *grid = survey->grid;
    int at[3];
    grid_index(grid, node, at);
    const int start = at[axis];
    double width = grid->width[axis][start];
    for (int way = -1; way <= 1; way += 2) {
        for (at[axis] = start; (at[axis] = raster_beside(grid, axis, at[axis], way)) >= 0;) {
            if (at[axis] == start)
                return INFINITY;
            if (solids_body(survey->solids, grid_node(grid, at))) {
                survey->gaps.across[axis] = true;
                break;
            }
            width += grid->width[axis][at[axis]];
        }
    }
    return width;
}

static void measure_gap(void *context, size_t node) {
    GapSurvey *survey = context;
    double least = INFINITY;
    for (int axis = 0; axis < 3; axis++)
        if (!is_flat_axis(survey->grid, axis))
            least = fmin(least, width_along(survey, node, axis));
    if (isfinite(least))
        survey->gaps.width = fmax(survey->gaps.width, least);
}

Gaps gauge_gaps(const Grid *grid, const Solids *solids) {
    GapSurvey survey = {.grid = grid, .solids = solids};
    gauge_visit(grid, solids, 0, GAP_SAMPLES, measure_gap, &survey);
    for (int i = 0; i < solids->body_count; i++)
        for (int axis = 0; axis < grid->dimensions; axis++)
            survey.gaps.across[axis] |=
                solids->bodies[i].nodes > 0 && !gauge_spans(grid, &solids->bodies[i], axis);
    return survey.gaps;
}

/* Random walks, from node to node at the rates of the discrete Laplacian. */
typedef struct {
    const Grid *grid;
    const Solids *solids;
    const bool *holds;
    size_t starts[WALKERS], count;
    uint64_t random;
    long steps;
    double time; /* times the viscosity */
} Walks;

static void note_start(void *context, size_t node) {
    Walks *walks = context;
    if (walks->count < WALKERS)
        walks->starts[walks->count++] = node;
}

/* Returns whether the walker was stopped before the steps ran out. */
static bool walk(Walks *walks, size_t start) {
    const Grid *grid = walks->grid;
    int at[3];
    grid_index(grid, start, at);
    while (walks->steps++ < MOST_STEPS) {
        double rates[6], total = 0;
        int next[6];
        for (int way = 0; way < 6; way++) {
            const int axis = way / 2;
            const double *width = grid->width[axis];
            next[way] = raster_beside(grid, axis, at[axis], way % 2 * 2 - 1);
            const double distance = (width[at[axis]] + (next[way] < 0 ? 0 : width[next[way]])) / 2;
            const bool open = next[way] >= 0 || (!grid->periodic[axis] && walks->holds[way]);
            rates[way] = total += open ? 1 / (width[at[axis]] * distance) : 0;
        }
        if (total == 0)
            return false;
        walks->time += 1 / total;
        walks->random = walks->random * 6364136223846793005U + 1442695040888963407U;
        const double drawn = (double)(walks->random >> 40) * 0x1p-24 * total;
        int way = 0;
        while (way < 5 && rates[way] <= drawn)
            way++;
        at[way / 2] = next[way];
        if (next[way] < 0 || solids_body(walks->solids, grid_node(grid, at)))
            return true;
    }
    return false;
}

double gauge_drag_time(const Grid *grid, const Solids *solids, const bool holds[6],
                       double viscosity) {
    Walks walks = {.grid = grid, .solids = solids, .holds = holds};
    gauge_visit(grid, solids, 0, WALKERS, note_start, &walks);
    /* The stride is a prime above their count, so that the first few are from all over the box. */
    size_t stopped = 0;
    while (walks.count > 0 && stopped < WALKERS &&
           walk(&walks, walks.starts[stopped * 827 % walks.count]))
        stopped++;
    return stopped < FEWEST_WALKERS ? 0 : walks.time / (double)stopped / viscosity;
}
