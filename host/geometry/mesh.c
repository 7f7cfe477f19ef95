#include "geometry/mesh.h"

#include <stdlib.h>

/* The points of a mesh, by the small cube that each is in. */
typedef struct {
    Mesh *mesh;
    double low[3], per_cube;
    uint32_t *slots; /* a point + 1, or 0 */
    size_t mask;
} Cubes;

static double in_cubes(const Cubes *cubes, const double point[3], int axis) {
    return (point[axis] - cubes->low[axis]) * cubes->per_cube + 0.5;
}

static uint32_t *find_slot(const Cubes *cubes, const int64_t cube[3]) {
    uint64_t hash = 0;
    for (int axis = 0; axis < 3; axis++) {
        hash = (hash ^ (uint64_t)cube[axis]) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 29;
    }
    for (;; hash++) {
        uint32_t *slot = &cubes->slots[hash & cubes->mask];
        bool same = true;
        for (int axis = 0; axis < 3 && *slot && same; axis++)
            same = (int64_t)in_cubes(cubes, cubes->mesh->points.items[*slot - 1].at, axis) ==
                   cube[axis];
        if (same)
            return slot;
    }
}

/* A corner near the side of its cube looks in the next one too. */
static uint32_t weld_corner(Cubes *cubes, const double point[3]) {
    int64_t own[3];
    int way[3];
    for (int axis = 0; axis < 3; axis++) {
        const double place = in_cubes(cubes, point, axis);
        own[axis] = (int64_t)place;
        way[axis] = (place - (double)own[axis] > 0.75) - (place - (double)own[axis] < 0.25);
    }
    for (int code = 0; code < 8; code++) {
        int64_t cube[3];
        bool repeats = false;
        for (int axis = 0; axis < 3; axis++) {
            cube[axis] = own[axis] + (code >> axis & 1 ? way[axis] : 0);
            repeats |= (code >> axis & 1) && !way[axis];
        }
        const uint32_t found = repeats ? 0 : *find_slot(cubes, cube);
        if (found)
            return found - 1;
    }
    uint32_t *slot = find_slot(cubes, own);
    LIST_ADD(cubes->mesh->points, (Point){{point[0], point[1], point[2]}});
    *slot = (uint32_t)cubes->mesh->points.count;
    return *slot - 1;
}

Mesh mesh_weld(const Soup *soup, double cell) {
    Mesh mesh = {0};
    Bounds bounds = box_empty();
    for (size_t i = 0; i < 3 * soup->count; i++)
        box_include(&bounds, soup->corners[i]);
    const double size = box_longest_side(&bounds);
    Cubes cubes = {.mesh = &mesh, .mask = 1};
    memcpy(cubes.low, bounds.low, sizeof cubes.low);
    cubes.per_cube = 1 / fmax(fmax(fmin(2e-5 * size, 0.02 * cell), 1e-12 * size), 1e-200);
    while (cubes.mask < 4 * soup->count)
        cubes.mask = 2 * cubes.mask + 1;
    cubes.slots = memory_new(cubes.mask + 1, sizeof *cubes.slots);
    LIST_RESERVE(mesh.triangles, soup->count);
    for (size_t t = 0; t < soup->count; t++) {
        uint32_t c[3];
        for (size_t i = 0; i < 3; i++)
            c[i] = weld_corner(&cubes, soup->corners[3 * t + i]);
        if (c[0] != c[1] && c[1] != c[2] && c[2] != c[0])
            LIST_ADD(mesh.triangles, (Triangle){{c[0], c[1], c[2]}});
    }
    free(cubes.slots);
    return mesh;
}

void mesh_free(Mesh *mesh) {
    free(mesh->points.items);
    free(mesh->triangles.items);
    *mesh = (Mesh){0};
}

void triangle_normal(const double a[3], const double b[3], const double c[3], double normal[3]) {
    for (int axis = 0; axis < 3; axis++) {
        const int u = (axis + 1) % 3, v = (axis + 2) % 3;
        normal[axis] = (b[u] - a[u]) * (c[v] - a[v]) - (b[v] - a[v]) * (c[u] - a[u]);
    }
}

/* On which side of the edge from a to b the origin of their plane is. The sign is exact, and a tie
 * is broken as if the origin had moved a little along the first axis, and far less along the
 * second. */
static int side_of_origin(const double a[2], const double b[2], double *area) {
    const double left = a[0] * b[1], right = a[1] * b[0];
    *area = left == right ? fma(a[0], b[1], -left) - fma(a[1], b[0], -right) : left - right;
    const double sign = *area != 0 ? *area : a[1] != b[1] ? a[1] - b[1] : b[0] - a[0];
    return (sign > 0) - (sign < 0);
}

int mesh_pierce(const Mesh *mesh, size_t triangle, double y, double z, double *x) {
    const double *corners[3];
    double flat[3][2], weights[3];
    for (int i = 0; i < 3; i++) {
        corners[i] = mesh_corner(mesh, triangle, i);
        flat[i][0] = corners[i][1] - y;
        flat[i][1] = corners[i][2] - z;
    }
    const int side = side_of_origin(flat[1], flat[2], &weights[0]);
    if (side == 0 || side_of_origin(flat[2], flat[0], &weights[1]) != side ||
        side_of_origin(flat[0], flat[1], &weights[2]) != side)
        return 0;
    *x = corners[0][0] + (weights[1] * (corners[1][0] - corners[0][0]) +
                          weights[2] * (corners[2][0] - corners[0][0])) /
                             (weights[0] + weights[1] + weights[2]);
    return side;
}

static int compare_sides(const void *first, const void *second) {
    const Side *a = first, *b = second;
    return a->high != b->high ? (a->high > b->high) - (a->high < b->high)
                              : (a->triangle > b->triangle) - (a->triangle < b->triangle);
}

static Side side_of(const Mesh *mesh, size_t index) {
    const uint32_t *corner = mesh->triangles.items[index / 3].corner;
    const uint32_t a = corner[index % 3], b = corner[(index + 1) % 3];
    return (Side){a < b ? a : b, a < b ? b : a, (uint32_t)(index / 3), a < b ? 1 : -1};
}

Side *mesh_sides(const Mesh *mesh) {
    const size_t count = 3 * mesh->triangles.count;
    Side *sides = memory_new(count, sizeof *sides);
    size_t *ends = memory_new(mesh->points.count + 1, sizeof *ends);
    for (size_t i = 0; i < count; i++)
        ends[side_of(mesh, i).low + 1]++;
    for (size_t point = 0; point < mesh->points.count; point++)
        ends[point + 1] += ends[point];
    for (size_t i = 0; i < count; i++)
        sides[ends[side_of(mesh, i).low]++] = side_of(mesh, i);
    for (size_t point = 0, start = 0; point < mesh->points.count; start = ends[point++])
        qsort(sides + start, ends[point] - start, sizeof *sides, compare_sides);
    free(ends);
    return sides;
}

size_t mesh_edge_end(const Mesh *mesh, const Side *sides, size_t first) {
    size_t end = first + 1;
    while (end < 3 * mesh->triangles.count && sides[end].low == sides[first].low &&
           sides[end].high == sides[first].high)
        end++;
    return end;
}
