/* Closing a mesh. One that is closed already is left as it is, whatever parts overlap in it. */
#include "geometry/mesh.h"

#include "geometry/sets.h"

#include <stdlib.h>

/* A patch whose triangles agree less than this does not say which side is its outside. */
#define AGREEMENT 0.6
/* Among more patches than this, none of those is tried for a cavity. */
enum { MOST_NESTED = 256 };

static double length_of(const double v[3]) {
    return sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
}

/* Returns the area. `volume` is that of the cone from `apex`, with a sign. */
static double measure(const Mesh *mesh, size_t t, const double apex[3], double *volume) {
    const double *a = mesh_corner(mesh, t, 0);
    double normal[3];
    triangle_normal(a, mesh_corner(mesh, t, 1), mesh_corner(mesh, t, 2), normal);
    *volume = 0;
    for (int axis = 0; axis < 3; axis++)
        *volume += normal[axis] * (a[axis] - apex[axis]) / 6;
    return length_of(normal) / 2;
}

static int excess_of(const Side *sides, size_t first, size_t end) {
    int excess = 0;
    for (size_t i = first; i < end; i++)
        excess += sides[i].way;
    return excess;
}

/* A surface with every triangle on both sides is closed too, but holds nothing. */
static bool is_closed(const Mesh *mesh) {
    Side *sides = mesh_sides(mesh);
    bool closed = true;
    for (size_t i = 0, end = 0; i < 3 * mesh->triangles.count && closed; i = end)
        closed = excess_of(sides, i, end = mesh_edge_end(mesh, sides, i)) == 0;
    free(sides);
    double volume = 0, scale = 0;
    for (size_t t = 0; t < mesh->triangles.count && closed; t++) {
        double cone = 0;
        measure(mesh, t, mesh->points.items[0].at, &cone);
        volume += cone;
        scale += fabs(cone);
    }
    return closed && fabs(volume) > 1e-9 * scale;
}

static void reverse(Triangle *triangle) {
    const uint32_t second = triangle->corner[1];
    triangle->corner[1] = triangle->corner[2];
    triangle->corner[2] = second;
}

/* The corners in ascending order, and then whether that reverses the triangle. */
static void sort_corners(const Triangle *triangle, uint32_t key[4]) {
    const uint32_t *c = triangle->corner;
    const int least = c[0] < c[1] && c[0] < c[2] ? 0 : c[1] < c[2] ? 1 : 2;
    const uint32_t next = c[(least + 1) % 3], last = c[(least + 2) % 3];
    memcpy(
        key,
        (uint32_t[]){c[least], next < last ? next : last, next < last ? last : next, next > last},
        4 * sizeof *key);
}

static int compare_keys(const void *first, const void *second) {
    const uint32_t *a = first, *b = second;
    for (int i = 0; i < 4; i++)
        if (a[i] != b[i])
            return a[i] < b[i] ? -1 : 1;
    return 0;
}

/* Returns, for each triangle that is left, whether it was there facing both ways. */
static bool *drop_repeats(Mesh *mesh) {
    const size_t count = mesh->triangles.count;
    uint32_t(*keys)[4] = memory_new(count, sizeof *keys);
    bool *two_faced = memory_new(count, sizeof *two_faced);
    for (size_t t = 0; t < count; t++)
        sort_corners(&mesh->triangles.items[t], keys[t]);
    qsort(keys, count, sizeof *keys, compare_keys);
    size_t kept = 0;
    for (size_t t = 0; t < count; t++) {
        if (t > 0 && memcmp(keys[t], keys[t - 1], 3 * sizeof(uint32_t)) == 0) {
            two_faced[kept - 1] |= keys[t][3] != keys[t - 1][3];
            continue;
        }
        Triangle *triangle = &mesh->triangles.items[kept++];
        memcpy(triangle->corner, keys[t], sizeof triangle->corner);
        if (keys[t][3])
            reverse(triangle);
    }
    mesh->triangles.count = kept;
    free(keys);
    return two_faced;
}

/* Triangles that meet two to an edge. Its sums take them as facing like the first. */
typedef struct {
    size_t first;
    double area, vote, volume;
    Bounds bounds;
    bool branches,
        one_faced; /* it has an edge of three or more; a triangle that was not two-faced */
    bool reversed; /* the verdict */
} Patch;

typedef struct {
    LIST(Patch) patches;
    uint32_t *patch_of; /* by triangle */
    bool *differs;      /* it faces against its patch's first */
} Patches;

/* Each triangle has a member in `sets` for each way that it may face. */
static Patches find_patches(const Mesh *mesh, const bool *two_faced) {
    const size_t count = mesh->triangles.count;
    Side *sides = mesh_sides(mesh);
    size_t *sets = sets_create(2 * count);
    bool *branches = memory_new(count, sizeof *branches);
    for (size_t i = 0, end = 0; i < 3 * count; i = end) {
        end = mesh_edge_end(mesh, sides, i);
        for (size_t way = 0; way < 2 && end == i + 2; way++)
            sets_join(sets, 2 * (size_t)sides[i].triangle + way,
                      2 * (size_t)sides[i + 1].triangle +
                          (way ^ (sides[i].way == sides[i + 1].way)));
        for (size_t j = i; j < end && end > i + 2; j++)
            branches[sides[j].triangle] = true;
    }
    free(sides);
    Patches all = {.patch_of = memory_new(count, sizeof(uint32_t)),
                   .differs = memory_new(count, 1)};
    LIST_RESERVE(all.patches, 1);
    for (size_t t = 0; t < count; t++) {
        const size_t root = sets_find(sets, 2 * t), first = root / 2;
        if (first == t)
            LIST_ADD(all.patches, (Patch){.first = t, .bounds = box_empty()});
        all.patch_of[t] = first == t ? (uint32_t)all.patches.count - 1 : all.patch_of[first];
        all.differs[t] = root % 2;
        Patch *patch = &all.patches.items[all.patch_of[t]];
        double cone = 0;
        const double area = measure(mesh, t, mesh_corner(mesh, first, 0), &cone);
        patch->area += area;
        patch->vote += two_faced[t] ? 0 : all.differs[t] ? -area : area;
        patch->volume += all.differs[t] ? -cone : cone;
        patch->branches |= branches[t];
        patch->one_faced |= !two_faced[t];
        for (int corner = 0; corner < 3; corner++)
            box_include(&patch->bounds, mesh_corner(mesh, t, corner));
    }
    free(branches);
    free(sets);
    return all;
}

static bool box_holds(const Bounds *outer, const Bounds *inner) {
    bool holds = true;
    for (int axis = 0; axis < 3; axis++)
        holds &= outer->low[axis] < inner->low[axis] && inner->high[axis] < outer->high[axis];
    return holds;
}

/* It lies within an odd number of other patches. */
static bool is_cavity(const Mesh *mesh, const Patches *all, const Patch *patch) {
    if (all->patches.count > MOST_NESTED)
        return false;
    bool around[MOST_NESTED], odd = false;
    for (size_t p = 0; p < all->patches.count; p++)
        around[p] = box_holds(&all->patches.items[p].bounds, &patch->bounds);
    const double *point = mesh_corner(mesh, patch->first, 0);
    for (size_t t = 0; t < mesh->triangles.count; t++) {
        double x = 0;
        odd ^= around[all->patch_of[t]] && mesh_pierce(mesh, t, point[1], point[2], &x) &&
               x < point[0];
    }
    return odd;
}

static bool is_agreed(const Patch *patch) {
    return fabs(patch->vote) > AGREEMENT * patch->area;
}

/* A patch faces as most of its triangles do. If they disagree, it faces as the largest does, or
 * against that if it is a cavity. A two-faced patch between others is where two parts touch. */
static void orient(Mesh *mesh, const bool *two_faced) {
    Patches all = find_patches(mesh, two_faced);
    Patch *patches = all.patches.items;
    const Patch *largest = patches;
    for (size_t p = 0; p < all.patches.count; p++)
        if (fabs(patches[p].volume) > fabs(largest->volume))
            largest = &patches[p];
    for (size_t p = 0; p < all.patches.count; p++) {
        const bool inward = is_agreed(largest) && largest->vote * largest->volume < 0;
        patches[p].reversed = is_agreed(&patches[p]) ? patches[p].vote < 0
                                                     : (patches[p].volume < 0) ^ inward ^
                                                           is_cavity(mesh, &all, &patches[p]);
    }
    size_t kept = 0;
    for (size_t t = 0; t < mesh->triangles.count; t++) {
        const Patch *patch = &patches[all.patch_of[t]];
        Triangle triangle = mesh->triangles.items[t];
        if (all.differs[t] != patch->reversed)
            reverse(&triangle);
        if (patch->one_faced || !patch->branches)
            mesh->triangles.items[kept++] = triangle;
    }
    mesh->triangles.count = kept;
    free(patches);
    free(all.patch_of);
    free(all.differs);
}

/* Unmatched edges that hang together. It is spanned by a fan from their middle. */
typedef struct {
    Point sum;
    double edges, normal[3];
    uint32_t apex;
} Rim;

static Holes sum_up(const Mesh *mesh, const Rim *rims, size_t count, double area) {
    Holes holes = {0};
    double missing = 0;
    for (const Rim *rim = rims; rim < rims + count; rim++) {
        const double own = length_of(rim->normal) / 2;
        missing += own;
        /* Where a corner lies on a neighbour's edge, the hole has no area. */
        holes.count += own > 1e-7 * area;
        if (sqrt(own) > holes.width) {
            holes.width = sqrt(own);
            memcpy(holes.place, mesh->points.items[rim->apex].at, sizeof holes.place);
        }
    }
    holes.share = missing > 0 ? missing / (area + missing) : 0;
    return holes;
}

static Holes span_holes(Mesh *mesh) {
    const size_t points = mesh->points.count, count = 3 * mesh->triangles.count;
    double area = 0;
    for (size_t t = 0; t < mesh->triangles.count; t++)
        area += measure(mesh, t, mesh_corner(mesh, t, 0), &(double){0});
    Side *sides = mesh_sides(mesh);
    size_t *sets = sets_create(points), open = 0;
    for (size_t i = 0, end = 0; i < count; i = end) {
        Side edge = sides[i];
        edge.way = excess_of(sides, i, end = mesh_edge_end(mesh, sides, i));
        if (edge.way != 0) {
            sets_join(sets, edge.low, edge.high);
            sides[open++] = edge;
        }
    }

    uint32_t *rim_of = memory_new(points, sizeof *rim_of);
    LIST(Rim) rims = {0};
    LIST_RESERVE(rims, 1);
    for (const Side *edge = sides; edge < sides + open; edge++) {
        uint32_t *number = &rim_of[sets_find(sets, edge->low)];
        if (*number == 0) {
            LIST_ADD(rims, (Rim){.apex = (uint32_t)(points + rims.count)});
            *number = (uint32_t)rims.count;
        }
        Rim *rim = &rims.items[*number - 1];
        rim->edges++;
        for (int axis = 0; axis < 3; axis++)
            rim->sum.at[axis] +=
                mesh->points.items[edge->low].at[axis] + mesh->points.items[edge->high].at[axis];
    }
    for (const Rim *rim = rims.items; rim < rims.items + rims.count; rim++) {
        const double *sum = rim->sum.at, ends = 2 * rim->edges;
        LIST_ADD(mesh->points, (Point){{sum[0] / ends, sum[1] / ends, sum[2] / ends}});
    }
    for (const Side *edge = sides; edge < sides + open; edge++) {
        Rim *rim = &rims.items[rim_of[sets_find(sets, edge->low)] - 1];
        Triangle fan = {{rim->apex, edge->high, edge->low}};
        if (edge->way < 0)
            reverse(&fan);
        const Point *p = mesh->points.items;
        double normal[3];
        triangle_normal(p[fan.corner[0]].at, p[fan.corner[1]].at, p[fan.corner[2]].at, normal);
        for (int copy = abs(edge->way); copy > 0; copy--) {
            LIST_ADD(mesh->triangles, fan);
            for (int axis = 0; axis < 3; axis++)
                rim->normal[axis] += normal[axis];
        }
    }
    const Holes holes = sum_up(mesh, rims.items, rims.count, area);
    free(rims.items);
    free(rim_of);
    free(sets);
    free(sides);
    return holes;
}

Holes mesh_close(Mesh *mesh) {
    if (mesh->triangles.count == 0 || is_closed(mesh))
        return (Holes){0};
    bool *two_faced = drop_repeats(mesh);
    orient(mesh, two_faced);
    free(two_faced);
    return span_holes(mesh);
}
