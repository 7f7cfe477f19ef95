/* The shape within a closed mesh. Every question is about lines along x, so the triangles are
 * sorted into bins across y and z. */
#include "geometry/mesh.h"

#include "base/integers.h"

#include <stdlib.h>

enum { MOST_BINS = 2048 /* along an axis */, BATCH = 512 };

typedef struct {
    Shape shape;
    Mesh mesh;
    int bins[3]; /* along y and z, like the next */
    double per_bin[3];
    uint32_t *starts; /* by bin, into `entries` */
    uint32_t *entries;
} Surface;

static int bin_along(const Surface *surface, int axis, double coordinate) {
    const double place = (coordinate - surface->shape.bounds.low[axis]) * surface->per_bin[axis];
    return place <= 0 ? 0 : place < surface->bins[axis] ? (int)place : surface->bins[axis] - 1;
}

static size_t bin_index(const Surface *surface, int j, int k) {
    return (size_t)k * (size_t)surface->bins[1] + (size_t)j;
}

static Bounds triangle_bounds(const Mesh *mesh, size_t triangle) {
    Bounds bounds = box_empty();
    for (int corner = 0; corner < 3; corner++)
        box_include(&bounds, mesh_corner(mesh, triangle, corner));
    return bounds;
}

static void sample_batch(const Surface *surface, size_t bin, double y, double z, const double *x,
                         size_t count, bool *inside) {
    int windings[BATCH];
    memset(windings, 0, count * sizeof *windings);
    for (uint32_t e = surface->starts[bin]; e < surface->starts[bin + 1]; e++) {
        if (!mesh_may_pierce(&surface->mesh, surface->entries[e], y, z))
            continue;
        double at = 0;
        const int way = mesh_pierce(&surface->mesh, surface->entries[e], y, z, &at);
        for (size_t i = 0; way && i < count; i++)
            windings[i] += at < x[i] ? way : 0;
    }
    for (size_t i = 0; i < count; i++)
        inside[i] = windings[i] != 0;
}

static void sample(const Shape *shape, double y, double z, const double *x, size_t count,
                   bool *inside) {
    const Surface *surface = (const Surface *)shape;
    const size_t bin = bin_index(surface, bin_along(surface, 1, y), bin_along(surface, 2, z));
    for (size_t first = 0; first < count; first += BATCH)
        sample_batch(surface, bin, y, z, x + first, size_min(count - first, BATCH), inside + first);
}

/* Where the line meets the plane of the triangle that is nearest along x. */
static double guess(const Shape *shape, const double point[3], const double step[3]) {
    const Surface *surface = (const Surface *)shape;
    const Mesh *mesh = &surface->mesh;
    const size_t bin =
        bin_index(surface, bin_along(surface, 1, point[1]), bin_along(surface, 2, point[2]));
    double gap = INFINITY;
    size_t nearest = 0;
    for (uint32_t e = surface->starts[bin]; e < surface->starts[bin + 1]; e++) {
        const size_t t = surface->entries[e];
        double at = 0;
        if (mesh_may_pierce(mesh, t, point[1], point[2]) &&
            mesh_pierce(mesh, t, point[1], point[2], &at) && fabs(at - point[0]) < fabs(gap)) {
            gap = at - point[0];
            nearest = t;
        }
    }
    double n[3];
    triangle_normal(mesh_corner(mesh, nearest, 0), mesh_corner(mesh, nearest, 1),
                    mesh_corner(mesh, nearest, 2), n);
    return gap * n[0] / (n[0] * step[0] + n[1] * step[1] + n[2] * step[2]);
}

/* At least the x at which a triangle is within a box; false if there are none. */
static bool span_within(const Mesh *mesh, size_t triangle, const Bounds *box, double span[2]) {
    Bounds part = triangle_bounds(mesh, triangle);
    if (!box_meets(&part, box))
        return false;
    const double *a = mesh_corner(mesh, triangle, 0);
    double normal[3], least = 0, most = 0;
    triangle_normal(a, mesh_corner(mesh, triangle, 1), mesh_corner(mesh, triangle, 2), normal);
    for (int axis = 0; axis < 3; axis++) {
        part.low[axis] = fmax(part.low[axis], box->low[axis]);
        part.high[axis] = fmin(part.high[axis], box->high[axis]);
        const double low = normal[axis] * (part.low[axis] - a[axis]);
        const double high = normal[axis] * (part.high[axis] - a[axis]);
        least += axis ? fmin(low, high) : 0;
        most += axis ? fmax(low, high) : 0;
    }
    span[0] = part.low[0];
    span[1] = part.high[0];
    if (normal[0] == 0)
        return least <= 0 && most >= 0;
    const double one = a[0] - least / normal[0], other = a[0] - most / normal[0];
    span[0] = fmax(span[0], fmin(one, other));
    span[1] = fmin(span[1], fmax(one, other));
    return span[0] <= span[1];
}

static void find_surface(const Shape *shape, const Bounds *box, Marker marker) {
    const Surface *surface = (const Surface *)shape;
    const int first = bin_along(surface, 1, box->low[1]),
              last = bin_along(surface, 1, box->high[1]);
    for (int k = bin_along(surface, 2, box->low[2]); k <= bin_along(surface, 2, box->high[2]);
         k++) {
        const uint32_t end = surface->starts[bin_index(surface, last, k) + 1];
        for (uint32_t e = surface->starts[bin_index(surface, first, k)]; e < end; e++) {
            double span[2];
            if (span_within(&surface->mesh, surface->entries[e], box, span))
                marker.mark(marker.context, span[0], span[1]);
        }
    }
}

static bool touches(const Shape *shape, const Bounds *box) {
    const Mesh *mesh = &((const Surface *)shape)->mesh;
    if (!box_meets(box, &shape->bounds))
        return false;
    bool found = false;
    sample(shape, box->low[1], box->low[2], box->low, 1, &found);
    for (size_t t = 0; t < mesh->triangles.count && !found; t++)
        found = span_within(mesh, t, box, (double[2]){0});
    return found;
}

static void release(Shape *shape) {
    Surface *surface = (Surface *)shape;
    mesh_free(&surface->mesh);
    free(surface->starts);
    free(surface->entries);
    free(surface);
}

/* Bins are half as wide as the triangles, or a cell; and wider if slivers would fill too many. */
static void choose_bins(Surface *surface, double cell) {
    const Mesh *mesh = &surface->mesh;
    const double count = (double)mesh->triangles.count;
    double sides[3] = {0}, area = 0;
    for (size_t t = 0; t < mesh->triangles.count; t++) {
        const Bounds bounds = triangle_bounds(mesh, t);
        double normal[3];
        triangle_normal(mesh_corner(mesh, t, 0), mesh_corner(mesh, t, 1), mesh_corner(mesh, t, 2),
                        normal);
        area += fabs(normal[0]) / 2;
        for (int axis = 1; axis < 3; axis++)
            sides[axis] += box_side(&bounds, axis);
    }
    for (int round = 0;; round++) {
        const double widening = pow(1.3, round);
        for (int axis = 1; axis < 3; axis++) {
            const double side = box_side(&surface->shape.bounds, axis);
            const double width =
                fmax(fmin(sides[axis] / count / 2, cell), side / MOST_BINS) * widening;
            surface->bins[axis] = width > 0 ? (int)fmax(side / width, 1) : 1;
            surface->per_bin[axis] = side > 1e-200 ? surface->bins[axis] / side : 0;
        }
        const double *per = surface->per_bin;
        const double entries = sides[1] * per[1] + sides[2] * per[2] + area * per[1] * per[2];
        if (entries + surface->bins[1] * surface->bins[2] < 16 * count + fmin(100 * count, 1e5))
            return;
    }
}

/* The bins along y that a triangle reaches within one strip of bins along z. */
static void bins_in_strip(const Surface *surface, size_t triangle, int strip, int reached[2]) {
    const double floor_z = surface->shape.bounds.low[2], per = surface->per_bin[2];
    const double low = strip - 1e-6, high = strip + 1 + 1e-6, leeway = 1e-6 / surface->per_bin[1];
    double least = INFINITY, most = -INFINITY;
    for (int i = 0; i < 3; i++) {
        const double *a = mesh_corner(&surface->mesh, triangle, i);
        const double *b = mesh_corner(&surface->mesh, triangle, (i + 1) % 3);
        const double from = (a[2] - floor_z) * per, to = (b[2] - floor_z) * per;
        if (fmax(from, to) < low || fmin(from, to) > high)
            continue;
        for (int end = 0; end < 2; end++) {
            const double z = fmin(fmax(end ? to : from, low), high);
            const double y = a[1] + (b[1] - a[1]) * (from == to ? end : (z - from) / (to - from));
            least = fmin(least, y);
            most = fmax(most, y);
        }
    }
    reached[0] = bin_along(surface, 1, least - leeway);
    reached[1] = bin_along(surface, 1, most + leeway);
}

/* The first pass counts, and leaves each start at its bin's end. The second moves it back. */
static void fill_bins(Surface *surface) {
    const size_t bins = bin_index(surface, 0, surface->bins[2]);
    surface->starts = memory_new(bins + 1, sizeof(uint32_t));
    for (int pass = 0; pass < 2; pass++) {
        for (size_t t = 0; t < surface->mesh.triangles.count; t++) {
            const Bounds bounds = triangle_bounds(&surface->mesh, t);
            const int last = bin_along(surface, 2, bounds.high[2]);
            for (int k = bin_along(surface, 2, bounds.low[2]); k <= last; k++) {
                int reached[2];
                bins_in_strip(surface, t, k, reached);
                for (int j = reached[0]; j <= reached[1]; j++) {
                    uint32_t *start = &surface->starts[bin_index(surface, j, k)];
                    if (pass == 0)
                        ++*start;
                    else
                        surface->entries[--*start] = (uint32_t)t;
                }
            }
        }
        for (size_t bin = 0; bin < bins && pass == 0; bin++)
            surface->starts[bin + 1] += surface->starts[bin];
        if (pass == 0)
            surface->entries = memory_new(surface->starts[bins], sizeof(uint32_t));
    }
}

Shape *shape_of_mesh(Mesh *mesh, double cell) {
    Surface *surface = memory_new(1, sizeof *surface);
    *surface = (Surface){.shape = {sample, find_surface, touches, release, guess,
                                   .bounds = box_empty(), .slack = ON_SURFACE * cell / 2},
                         .mesh = *mesh};
    *mesh = (Mesh){0};
    for (size_t t = 0; t < surface->mesh.triangles.count; t++) {
        const Bounds bounds = triangle_bounds(&surface->mesh, t);
        box_join(&surface->shape.bounds, &bounds);
    }
    choose_bins(surface, cell);
    fill_bins(surface);
    return &surface->shape;
}
