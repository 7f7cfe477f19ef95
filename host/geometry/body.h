/* A shape in the box: repeated across periodic faces, and perhaps inverted. */
#ifndef ALFVEN_GEOMETRY_BODY_H
#define ALFVEN_GEOMETRY_BODY_H

#include "geometry/shape.h"

typedef struct {
    Shape *shape;
    const Grid *grid;
    bool invert;
    int wrap[3];     /* −1 or 1: what lies beyond that face comes in at the other. Else 0 */
    bool cut_off[3]; /* it crosses a periodic face, and only the part within the box counts */
} Body;

/* An axis of one periodic node, as z is in 2D. A body is its section at the origin. */
static inline bool is_flat_axis(const Grid *grid, int axis) {
    return grid->periodic[axis] && grid->n[axis] == 1;
}

/* The box, which has no depth along a flat axis. */
Bounds grid_box(const Grid *grid);

/* The body takes the shape. */
Body body_place(Shape *shape, bool invert, const Grid *grid);

/* What sampling says of a point: 0, or INSIDE with a bit for each axis along which it is in a part
 * that was wrapped. */
enum { INSIDE = 1 << 3 };

/* At the points (x[i], y, z), which may be up to a period beyond a periodic face. */
void body_sample(const Body *body, double y, double z, const double *x, size_t count,
                 uint8_t *codes);
/* Where such a point is, along one axis, in the body made whole. */
double body_unwrapped(const Body *body, int axis, double coordinate, int code);
/* As a shape's; NAN if it has none. */
double body_guess(const Body *body, const double point[3], const double step[3]);
/* As a shape's, for a row of cells. It need not mark a step at a periodic face along x. */
void body_find_surface(const Body *body, const Bounds *row, Marker marker);

/* A node on a surface is solid, so a body is sampled at eight corners around it, this far away. The
 * axes differ so that no common plane holds the corners too. */
static inline double node_margin(const Grid *grid, int axis) {
    return is_flat_axis(grid, axis) ? 0 : ON_SURFACE * grid->dx * (1 - 0.093 * axis);
}

#endif
