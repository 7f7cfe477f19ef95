/* Merging corners that the grid cannot tell apart, so that a finer file costs little more to cut.
 * A corner moves to a neighbour that lies in the planes of its own triangles, and of those of the
 * corners merged into it before: a quadric error. */
#include "geometry/mesh.h"

#include "geometry/sets.h"

#include <stdlib.h>

/* In cells: the r.m.s. distance from those planes, and the longest move. */
#define TOLERANCE (ON_SURFACE / 4)
#define LONGEST 0.5
enum { MOST_PASSES = 12 };

/* The sum over planes of area times distance squared, as products of (x, y, z, 1) about the corner
 * that holds it. */
typedef struct {
    double xx[6], x[3], one;
} Quadric;

static const int pairs[6][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}};

static double area_of(const Quadric *q) {
    return q->xx[0] + q->xx[1] + q->xx[2];
}

/* The same sum, about a point `d` away. */
static Quadric moved(const Quadric *q, const double d[3]) {
    Quadric result = *q;
    for (int k = 0; k < 6; k++) {
        const int i = pairs[k][0], j = pairs[k][1];
        result.x[i] += q->xx[k] * d[j];
        result.x[j] += i == j ? 0 : q->xx[k] * d[i];
    }
    for (int i = 0; i < 3; i++)
        result.one += (q->x[i] + result.x[i]) * d[i];
    return result;
}

static Quadric *sum_planes(const Mesh *mesh) {
    Quadric *quadrics = memory_new(mesh->points.count, sizeof *quadrics);
    for (size_t t = 0; t < mesh->triangles.count; t++) {
        double n[3];
        triangle_normal(mesh_corner(mesh, t, 0), mesh_corner(mesh, t, 1), mesh_corner(mesh, t, 2),
                        n);
        const double length = sqrt(n[0] * n[0] + n[1] * n[1] + n[2] * n[2]);
        for (int corner = 0; corner < 3 && length > 0; corner++)
            for (int k = 0; k < 6; k++)
                quadrics[mesh->triangles.items[t].corner[corner]].xx[k] +=
                    n[pairs[k][0]] * n[pairs[k][1]] / length;
    }
    return quadrics;
}

static bool try_move(const Mesh *mesh, Quadric *quadrics, size_t from, size_t to, double cell) {
    double d[3], square = 0;
    for (int axis = 0; axis < 3; axis++) {
        d[axis] = mesh->points.items[to].at[axis] - mesh->points.items[from].at[axis];
        square += d[axis] * d[axis];
    }
    if (from == to || square > LONGEST * LONGEST * cell * cell)
        return false;
    const Quadric added = moved(&quadrics[from], d);
    if (added.one > TOLERANCE * TOLERANCE * cell * cell * area_of(&added))
        return false;
    for (int k = 0; k < 6; k++)
        quadrics[to].xx[k] += added.xx[k];
    for (int i = 0; i < 3; i++)
        quadrics[to].x[i] += added.x[i];
    quadrics[to].one += added.one;
    return true;
}

/* Returns how many triangles are left. */
static size_t drop_collapsed(Mesh *mesh, size_t *sets) {
    size_t kept = 0;
    for (size_t t = 0; t < mesh->triangles.count; t++) {
        uint32_t *c = mesh->triangles.items[t].corner;
        for (int i = 0; i < 3; i++)
            c[i] = (uint32_t)sets_find(sets, c[i]);
        if (c[0] != c[1] && c[1] != c[2] && c[2] != c[0])
            mesh->triangles.items[kept++] = mesh->triangles.items[t];
    }
    return mesh->triangles.count = kept;
}

/* A corner takes part in one move a pass, which keeps the triangles even. */
void mesh_simplify(Mesh *mesh, double cell) {
    Bounds bounds = box_empty();
    for (size_t p = 0; p < mesh->points.count; p++)
        box_include(&bounds, mesh->points.items[p].at);
    cell = fmin(cell, box_longest_side(&bounds) / 16);
    Quadric *quadrics = sum_planes(mesh);
    size_t *sets = sets_create(mesh->points.count);
    uint8_t *last_pass = memory_new(mesh->points.count, 1);
    for (int pass = 1; pass <= MOST_PASSES; pass++) {
        const size_t before = mesh->triangles.count;
        for (size_t side = 0; side < 3 * before; side++) {
            const uint32_t *c = mesh->triangles.items[side / 3].corner;
            const uint32_t from = c[side % 3], to = c[(side + 1) % 3];
            if (last_pass[from] != pass && last_pass[to] != pass &&
                try_move(mesh, quadrics, from, to, cell)) {
                sets[from] = to;
                last_pass[from] = last_pass[to] = (uint8_t)pass;
            }
        }
        if (drop_collapsed(mesh, sets) >= before - before / 20)
            break;
    }
    free(last_pass);
    free(sets);
    free(quadrics);
}
