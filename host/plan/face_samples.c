#include "plan/face_samples.h"

#include "base/integers.h"
#include "base/memory.h"

#include <math.h>

/* Along each side. */
enum { MOST_ON_A_LINE = 512, MOST_ON_A_PLANE = 48 };

/* The middle node of one of `count` runs of nodes, and their width. */
static int middle_of_run(const Grid *grid, int axis, int run, int count, double *width) {
    const int first = (int)((int64_t)grid->n[axis] * run / count);
    const int last = (int)((int64_t)grid->n[axis] * (run + 1) / count) - 1;
    *width = grid->position[axis][last] - grid->position[axis][first] +
             (grid->width[axis][first] + grid->width[axis][last]) / 2;
    return (first + last + run % 2) / 2;
}

FaceSamples face_samples(const Grid *grid, const Solids *solids, int face) {
    const int normal = face / 2, axes[2] = {(normal + 1) % 3, (normal + 2) % 3};
    const int most =
        int_min(grid->n[axes[0]], grid->n[axes[1]]) > 1 ? MOST_ON_A_PLANE : MOST_ON_A_LINE;
    const int counts[2] = {int_min(grid->n[axes[0]], most), int_min(grid->n[axes[1]], most)};
    FaceSamples all = {memory_new((size_t)counts[0] * (size_t)counts[1], sizeof(FaceSample)), 0};
    for (int i = 0; i < counts[0] * counts[1]; i++) {
        int index[3];
        double widths[2];
        index[normal] = face % 2 ? grid->n[normal] - 1 : 0;
        index[axes[0]] = middle_of_run(grid, axes[0], i % counts[0], counts[0], &widths[0]);
        index[axes[1]] = middle_of_run(grid, axes[1], i / counts[0], counts[1], &widths[1]);
        FaceSample sample = {.area = widths[0] * widths[1], .widths = {widths[0], widths[1]}};
        sample.at.node = grid_node(grid, index);
        grid_point(grid, sample.at.node, sample.at.point);
        sample.at.point[normal] = grid->origin[normal] + face % 2 * grid->size[normal];
        if (!solids_body(solids, sample.at.node))
            all.samples[all.count++] = sample;
    }
    return all;
}

double face_sample_value(const FaceSample *sample, const Expression *expression, double time) {
    Arguments at = sample->at;
    at.t = time;
    const double value = expression_value(expression, &at);
    return isfinite(value) ? value : 0;
}
