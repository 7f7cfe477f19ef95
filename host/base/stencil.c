#include "base/stencil.h"

#include <math.h>

double stencil_share(const Grid *grid, int axis, int index, bool shifted) {
    const int n = grid->n[axis], laps = (int)floor((double)index / n);
    const double offset = grid->position[axis][index - laps * n] - grid->origin[axis];
    return (offset + (shifted ? grid->dx / 2 : 0)) / grid->size[axis] + laps;
}

/* The last node at or before `place`. */
static int node_below(const Grid *grid, int axis, bool shifted, double place) {
    int below = -grid->n[axis], above = 2 * grid->n[axis] + 1;
    while (above - below > 1) {
        const int middle = below + (above - below) / 2;
        *(stencil_share(grid, axis, middle, shifted) <= place ? &below : &above) = middle;
    }
    return below;
}

Stencil stencil_at(const Grid *grid, int axis, bool shifted, double place) {
    const int n = grid->n[axis];
    const bool wraps = grid->periodic[axis] && n > 1;
    Stencil stencil = {.count = wraps || n > STENCIL_POINTS ? STENCIL_POINTS : n};
    int first = node_below(grid, axis, shifted, place) - (STENCIL_POINTS / 2 - 1);
    if (!wraps)
        first = (int)fmax(0, fmin(first, n - stencil.count));
    double nodes[STENCIL_POINTS] = {0};
    for (int a = 0; a < stencil.count; a++) {
        nodes[a] = stencil_share(grid, axis, first + a, shifted);
        stencil.index[a] = ((first + a) % n + n) % n;
    }
    for (int a = 0; a < stencil.count; a++) {
        if (fabs(place - nodes[a]) < 1e-14)
            return (Stencil){.count = 1, .index = {stencil.index[a]}, .weight = {1}};
        stencil.weight[a] = 1;
        for (int b = 0; b < stencil.count; b++)
            stencil.weight[a] *= a == b ? 1 : (place - nodes[b]) / (nodes[a] - nodes[b]);
    }
    return stencil;
}
