#include "initial/spread.h"

#include "base/integers.h"

#include <math.h>

enum { SHORT_RUN = 4096 };

size_t initial_spread(size_t sample, int axis, size_t count) {
    const double strides[] = {0.6180339887498949, 0.4142135623730950, 0.7320508075688772};
    return (size_t)(fmod((double)sample * strides[axis], 1) * (double)count);
}

size_t initial_sample_node(const Grid *grid, size_t sample, int axis, int index) {
    int at[3];
    for (int a = 0; a < 3; a++)
        at[a] = a == axis ? index : (int)initial_spread(sample, a, (size_t)grid->n[a]);
    return grid_node(grid, at);
}

size_t initial_sample_face(const Grid *grid, size_t sample, int face, double point[3]) {
    const int axis = face / 2, side = face % 2;
    const size_t node = initial_sample_node(grid, sample, axis, side * (grid->n[axis] - 1));
    grid_point(grid, node, point);
    point[axis] = grid->origin[axis] + side * grid->size[axis];
    return node;
}

SampledRuns initial_sample_runs(const Grid *grid, size_t most) {
    const size_t nodes = grid_nodes(grid), nx = (size_t)grid->n[0];
    const size_t length = size_min(size_parts(SHORT_RUN, nx) * nx, FIELD_PIECE);
    return (SampledRuns){nodes, length, size_min(size_parts(nodes, length), most / length)};
}

NodeRun initial_sampled_run(const SampledRuns *runs, size_t index) {
    const size_t all = size_parts(runs->nodes, runs->length);
    const size_t first =
        runs->length * (runs->count == all ? index : initial_spread(index, 0, all));
    return (NodeRun){first, size_min(runs->nodes - first, runs->length)};
}
