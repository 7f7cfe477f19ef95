#include "solver/solids/slant.h"

#include <math.h>

/* The node at an offset, and the way to it in cells of the first; false past a wall. */
static bool step_to(const Grid *grid, size_t node, const int offset[3], size_t *other,
                    double way[3]) {
    int index[3];
    grid_index(grid, node, index);
    *other = 0;
    for (int axis = 2; axis >= 0; axis--) {
        const int n = grid->n[axis], next = index[axis] + offset[axis], wrapped = (next + n) % n;
        if (wrapped != next && (n == 1 || !grid->periodic[axis]))
            return false;
        *other = *other * (size_t)n + (size_t)wrapped;
        way[axis] =
            offset[axis] * (1 + grid->width[axis][wrapped] / grid->width[axis][index[axis]]) / 2;
    }
    return true;
}

static void offset_of(int direction, int offset[3]) {
    for (int axis = 0; axis < 3; axis++, direction /= 3)
        offset[axis] = direction % 3 - 1;
}

/* Weighted moments of points, about the link's own. */
typedef struct {
    double weight, first[3], second[3][3];
} Cloud;

static void add_point(Cloud *cloud, const double point[3]) {
    const double weight = exp(-(point[0] * point[0] + point[1] * point[1] + point[2] * point[2]));
    cloud->weight += weight;
    for (int a = 0; a < 3; a++) {
        cloud->first[a] += weight * point[a];
        for (int b = 0; b < 3; b++)
            cloud->second[a][b] += weight * point[a] * point[b];
    }
}

/* The crossings of one fluid node, which lies at `place`, but for those that face the other way. */
static void add_crossings(Cloud *cloud, const Solids *solids, const Grid *grid, size_t node,
                          const double place[3], int axis, int side) {
    for (int direction = 0; direction < 27; direction++) {
        int offset[3];
        double point[3];
        size_t other = 0;
        offset_of(direction, offset);
        if (offset[axis] == -side || !step_to(grid, node, offset, &other, point) ||
            !solids_body(solids, other))
            continue;
        const double distance = solids_distance(solids, node, offset);
        for (int a = 0; a < 3; a++)
            point[a] = place[a] + distance * point[a];
        add_point(cloud, point);
    }
}

/* Turns `normal` to the direction in which the cloud is thinnest, by inverse iteration. */
static void find_thinnest(const Cloud *cloud, double normal[3]) {
    double spread[3][3];
    for (int a = 0; a < 3; a++)
        for (int b = 0; b < 3; b++)
            spread[a][b] = cloud->second[a][b] - cloud->first[a] * cloud->first[b] / cloud->weight +
                           (a == b ? 1e-4 : 0);
    for (int turn = 0; turn < 4; turn++) {
        double next[3] = {0};
        for (int i = 0; i < 9; i++) {
            const int a = (i / 3 + 1) % 3, b = (i / 3 + 2) % 3, p = (i + 1) % 3, q = (i + 2) % 3;
            next[i / 3] +=
                (spread[a][p] * spread[b][q] - spread[a][q] * spread[b][p]) * normal[i % 3];
        }
        for (int a = 0; a < 3; a++)
            normal[a] = next[a] / hypot(hypot(next[0], next[1]), next[2]);
    }
}

double slant_at_link(const Solids *solids, const Grid *grid, size_t node, int axis, int side) {
    int offset[3] = {0}, index[3];
    offset[axis] = side;
    const double distance = solids_distance(solids, node, offset);
    Cloud cloud = {0};
    add_point(&cloud, (double[3]){0});
    for (int direction = 0; direction < 27; direction++) {
        double place[3];
        size_t other = 0;
        offset_of(direction, offset);
        if (!step_to(grid, node, offset, &other, place) || solids_body(solids, other))
            continue;
        place[axis] -= side * distance;
        add_crossings(&cloud, solids, grid, other, place, axis, side);
    }
    double normal[3] = {0};
    normal[axis] = 1;
    find_thinnest(&cloud, normal);
    grid_index(grid, node, index);
    for (int a = 0; a < 3; a++)
        normal[a] /= grid->width[a][index[a]];
    return fabs(normal[axis]) / hypot(hypot(normal[0], normal[1]), normal[2]);
}
