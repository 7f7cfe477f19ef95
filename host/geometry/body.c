#include "geometry/body.h"

#include "base/integers.h"

#include <string.h>

Bounds grid_box(const Grid *grid) {
    Bounds box;
    for (int axis = 0; axis < 3; axis++) {
        box.low[axis] = grid->origin[axis];
        box.high[axis] = grid->origin[axis] + (is_flat_axis(grid, axis) ? 0 : grid->size[axis]);
    }
    return box;
}

static bool touches_between(const Shape *shape, Bounds window, int axis, double a, double b) {
    window.low[axis] = fmin(a, b);
    window.high[axis] = fmax(a, b);
    return shape->touches(shape, &window);
}

/* A body is wrapped if it crosses one face of the two, ends within a period beyond it, and does not
 * reach the other. Whatever is unbounded, or already periodic, fails one of those. */
static void choose_wrap(Body *body, int axis, Bounds *window) {
    const Grid *grid = body->grid;
    const Shape *shape = body->shape;
    const double margin = ON_SURFACE * grid->dx;
    bool crosses[2], reaches[2], ends[2];
    for (int side = 0; side < 2; side++) {
        const double way = 2 * side - 1, period = way * grid->size[axis];
        const double face = grid->origin[axis] + side * grid->size[axis];
        const double within = face - way * margin, beyond = face + way * margin;
        reaches[side] = touches_between(shape, *window, axis, within, within);
        crosses[side] = reaches[side] && touches_between(shape, *window, axis, beyond, beyond);
        ends[side] = crosses[side] &&
                     !touches_between(shape, *window, axis, face + period, face + 2 * period);
    }
    for (int side = 0; side < 2 && !body->invert; side++)
        if (ends[side] && !reaches[!side])
            body->wrap[axis] = 2 * side - 1;
    body->cut_off[axis] = !body->wrap[axis] && (crosses[0] || crosses[1]);
    if (body->wrap[axis])
        (body->wrap[axis] > 0 ? window->high : window->low)[axis] +=
            body->wrap[axis] * grid->size[axis];
}

Body body_place(Shape *shape, bool invert, const Grid *grid) {
    Body body = {.shape = shape, .grid = grid, .invert = invert};
    Bounds window = grid_box(grid);
    for (int axis = 0; axis < 3; axis++)
        if (is_flat_axis(grid, axis))
            window.low[axis] = window.high[axis] += shape->slack;
    if (shape->voxels || !shape->touches(shape, &window))
        return body;
    /* A part that one axis wraps may cross a face of another. */
    for (bool again = true; again;) {
        again = false;
        for (int axis = 0; axis < 3; axis++) {
            if (!grid->periodic[axis] || is_flat_axis(grid, axis) || body.wrap[axis])
                continue;
            choose_wrap(&body, axis, &window);
            again |= body.wrap[axis] != 0;
        }
    }
    return body;
}

/* Where the shape is looked at for a point, before any wrapping. A surface that is cut off at a
 * face, or ends on it, is looked at just within it. */
static inline double into_box(const Body *body, int axis, double coordinate) {
    const Grid *grid = body->grid;
    if (!grid->periodic[axis] || body->shape->voxels)
        return coordinate;
    const double low = grid->origin[axis], high = low + grid->size[axis];
    const double slack = body->wrap[axis] ? 0 : body->shape->slack;
    if (grid->n[axis] == 1)
        return low + slack;
    coordinate += coordinate < low ? grid->size[axis] : coordinate >= high ? -grid->size[axis] : 0;
    return coordinate < low + slack    ? low + slack
           : coordinate > high - slack ? high - slack
                                       : coordinate;
}

static double image_shift(const Body *body, int axis, int code) {
    return code >> axis & 1 ? body->wrap[axis] * body->grid->size[axis] : 0;
}

double body_unwrapped(const Body *body, int axis, double coordinate, int code) {
    return into_box(body, axis, coordinate) + image_shift(body, axis, code);
}

static bool has_image(const Body *body, int image) {
    return (image &
            ~((body->wrap[0] != 0) | (body->wrap[1] != 0) << 1 | (body->wrap[2] != 0) << 2)) == 0;
}

enum { BATCH = 512 };

static void sample_batch(const Body *body, double y, double z, const double *x, size_t count,
                         uint8_t *codes) {
    const Shape *shape = body->shape;
    double moved[BATCH];
    bool inside[BATCH];
    memset(codes, 0, count);
    for (int image = 0; image < 8; image++) {
        if (!has_image(body, image))
            continue;
        const double at_y = body_unwrapped(body, 1, y, image),
                     at_z = body_unwrapped(body, 2, z, image);
        if (at_y < shape->bounds.low[1] || at_y > shape->bounds.high[1] ||
            at_z < shape->bounds.low[2] || at_z > shape->bounds.high[2])
            continue;
        const double shift = image_shift(body, 0, image);
        for (size_t i = 0; i < count; i++)
            moved[i] = into_box(body, 0, x[i]) + shift;
        shape->sample(shape, at_y, at_z, moved, count, inside);
        for (size_t i = 0; i < count; i++)
            codes[i] = inside[i] && !codes[i] ? (uint8_t)(INSIDE | image) : codes[i];
    }
    for (size_t i = 0; i < count && body->invert; i++)
        codes[i] = codes[i] ? 0 : INSIDE;
}

void body_sample(const Body *body, double y, double z, const double *x, size_t count,
                 uint8_t *codes) {
    for (size_t first = 0; first < count; first += BATCH)
        sample_batch(body, y, z, x + first, size_min(count - first, BATCH), codes + first);
}

double body_guess(const Body *body, const double point[3], const double step[3]) {
    double best = NAN;
    for (int image = 0; image < 8 && body->shape->guess; image++) {
        if (!has_image(body, image))
            continue;
        double moved[3];
        for (int axis = 0; axis < 3; axis++)
            moved[axis] = body_unwrapped(body, axis, point[axis], image);
        const double guess = body->shape->guess(body->shape, moved, step);
        best = fabs(guess) < fabs(best) || isnan(best) ? guess : best;
    }
    return best;
}

typedef struct {
    Marker marker;
    double shift;
} Shifted;

static void mark_shifted(void *context, double from, double to) {
    const Shifted *shifted = context;
    shifted->marker.mark(shifted->marker.context, from - shifted->shift, to - shifted->shift);
}

/* The first cell of a periodic axis starts before the origin: that is its part 1, which lies at the
 * far end of the box. Returns false if there is no such part. */
static bool move_part(const Body *body, int axis, int part, int image, Bounds *box, double *shift) {
    const Grid *grid = body->grid;
    const double origin = grid->origin[axis];
    *shift = 0;
    if (!grid->periodic[axis] || body->shape->voxels)
        return part == 0;
    if (grid->n[axis] == 1) {
        box->low[axis] = box->high[axis] = into_box(body, axis, origin);
        return part == 0;
    }
    if (part == 1 && box->low[axis] >= origin)
        return false;
    *shift = part * grid->size[axis] + image_shift(body, axis, image);
    box->low[axis] = (part ? box->low[axis] : fmax(box->low[axis], origin)) + *shift;
    box->high[axis] = (part ? origin : box->high[axis]) + *shift;
    return true;
}

void body_find_surface(const Body *body, const Bounds *row, Marker marker) {
    for (int image = 0; image < 8; image++) {
        for (int parts = 0; parts < 8 && has_image(body, image); parts++) {
            Bounds box = *row;
            double shift[3];
            bool exists = true;
            for (int axis = 0; axis < 3 && exists; axis++)
                exists = move_part(body, axis, parts >> axis & 1, image, &box, &shift[axis]);
            if (exists && box_meets(&box, &body->shape->bounds))
                body->shape->find_surface(body->shape, &box,
                                          (Marker){mark_shifted, &(Shifted){marker, shift[0]}});
        }
    }
}
