/* A set of points in space, however it was given. Any thread may ask about it. */
#ifndef ALFVEN_GEOMETRY_SHAPE_H
#define ALFVEN_GEOMETRY_SHAPE_H

#include "expression/expression.h"

#include <math.h>

/* A node this many cells from a surface counts as on it. That is more than a file's rounding. */
#define ON_SURFACE 1e-3

typedef struct {
    double low[3], high[3];
} Bounds;

static inline Bounds box_empty(void) {
    return (Bounds){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

static inline Bounds box_everywhere(void) {
    return (Bounds){{-INFINITY, -INFINITY, -INFINITY}, {INFINITY, INFINITY, INFINITY}};
}

static inline bool box_is_empty(const Bounds *box) {
    return box->low[0] > box->high[0];
}

static inline void box_include(Bounds *box, const double point[3]) {
    for (int axis = 0; axis < 3; axis++) {
        box->low[axis] = point[axis] < box->low[axis] ? point[axis] : box->low[axis];
        box->high[axis] = point[axis] > box->high[axis] ? point[axis] : box->high[axis];
    }
}

static inline void box_join(Bounds *box, const Bounds *other) {
    if (box_is_empty(other))
        return;
    box_include(box, other->low);
    box_include(box, other->high);
}

static inline bool box_meets(const Bounds *a, const Bounds *b) {
    bool meets = true;
    for (int axis = 0; axis < 3; axis++)
        meets &= a->low[axis] <= b->high[axis] && b->low[axis] <= a->high[axis];
    return meets;
}

static inline double box_side(const Bounds *box, int axis) {
    return box->high[axis] - box->low[axis];
}

static inline double box_longest_side(const Bounds *box) {
    return fmax(fmax(box_side(box, 0), box_side(box, 1)), box_side(box, 2));
}

/* Takes the stretches along x in which a surface may lie. */
typedef struct {
    void (*mark)(void *context, double from, double to);
    void *context;
} Marker;

typedef struct Shape Shape;

/* The first member of each kind of shape. */
struct Shape {
    /* Whether each of the points (x[i], y, z) is inside. */
    void (*sample)(const Shape *shape, double y, double z, const double *x, size_t count,
                   bool *inside);
    /* Marks at least every x at which the surface passes through a box that is long in x. */
    void (*find_surface)(const Shape *shape, const Bounds *box, Marker marker);
    /* Whether some of it is in a box. Voxels, which are never wrapped, have NULL. */
    bool (*touches)(const Shape *shape, const Bounds *box);
    void (*release)(Shape *shape);
    /* NULL, or a guess at the multiple of `step` that takes a point to the surface. It may be
     * infinite or NAN. */
    double (*guess)(const Shape *shape, const double point[3], const double step[3]);
    Bounds bounds; /* it holds nothing outside them; they may be infinite */
    double slack;  /* how far rounding may have moved the surface */
    bool voxels;   /* it is a staircase, and tiles the grid's cells */
};

/* The condition must outlive the result. */
Shape *shape_of_condition(const Expression *inside, const Grid *grid);
/* Roughly where a condition holds within `window`: empty if nowhere, or too hard to tell. */
Bounds shape_locate_condition(const Expression *inside, const Bounds *window);

#endif
