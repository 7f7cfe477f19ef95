/* The shape within which an expression is true. */
#include "geometry/shape.h"

#include "base/integers.h"
#include "base/memory.h"
#include "expression/range.h"

#include <stdlib.h>

typedef struct {
    Shape shape;
    const Expression *inside;
    double dx;
} Condition;

static void sample(const Shape *shape, double y, double z, const double *x, size_t count,
                   bool *inside) {
    double values[512];
    for (size_t first = 0; first < count; first += COUNT_OF(values)) {
        const size_t part = size_min(count - first, COUNT_OF(values));
        expression_fill_line(((const Condition *)shape)->inside, y, z, x + first, part, values);
        for (size_t i = 0; i < part; i++)
            inside[first + i] = values[i] != 0;
    }
}

static Bounds half_of(const Bounds *box, int axis, int side) {
    Bounds half = *box;
    (side ? half.low : half.high)[axis] = (box->low[axis] + box->high[axis]) / 2;
    return half;
}

static void find_surface(const Shape *shape, const Bounds *box, Marker marker) {
    const Condition *condition = (const Condition *)shape;
    if (expression_truth(condition->inside, box->low, box->high) != TRUTH_UNKNOWN)
        return;
    if (box_side(box, 0) <= condition->dx / 2) {
        marker.mark(marker.context, box->low[0], box->high[0]);
        return;
    }
    for (int side = 0; side < 2; side++) {
        const Bounds half = half_of(box, 0, side);
        find_surface(shape, &half, marker);
    }
}

/* Splits boxes until it has found the bounds of what is true, or with `any` one true point. */
typedef struct {
    const Expression *inside;
    double finest[3];
    bool any;
    long tries; /* that are left */
    Bounds found;
} Search;

static bool is_settled(const Search *search, const Bounds *box) {
    bool known = true;
    for (int axis = 0; axis < 3; axis++)
        known &= box->low[axis] >= search->found.low[axis] - search->finest[axis] &&
                 box->high[axis] <= search->found.high[axis] + search->finest[axis];
    return known || search->tries <= 0 || (search->any && !box_is_empty(&search->found));
}

static void search_box(Search *search, const Bounds *box) {
    if (is_settled(search, box))
        return;
    search->tries--;
    const Truth truth = expression_truth(search->inside, box->low, box->high);
    if (truth == TRUE_EVERYWHERE)
        box_join(&search->found, box);
    if (truth != TRUTH_UNKNOWN)
        return;
    Arguments middle = {0};
    int widest = -1;
    double most = 1;
    for (int axis = 0; axis < 3; axis++) {
        middle.point[axis] = (box->low[axis] + box->high[axis]) / 2;
        const double parts = box_side(box, axis) / search->finest[axis];
        if (parts > most && expression_uses(search->inside, VARIABLE_X + axis)) {
            most = parts;
            widest = axis;
        }
    }
    if (expression_value(search->inside, &middle) != 0) {
        Bounds point = *box;
        for (int axis = 0; axis < 3; axis++)
            if (expression_uses(search->inside, VARIABLE_X + axis))
                point.low[axis] = point.high[axis] = middle.point[axis];
        box_join(&search->found, &point);
    }
    for (int side = 0; side < 2 && widest >= 0; side++) {
        const Bounds half = half_of(box, widest, side);
        search_box(search, &half);
    }
}

/* Coarse passes come first, so that the tries are not all spent in one corner. */
static Bounds search_window(const Expression *inside, const Bounds *window, double finest,
                            bool any) {
    Search search = {.inside = inside, .any = any, .tries = 1 << 20, .found = box_empty()};
    const double side = box_longest_side(window);
    for (int level = 1; level < 20; level++) {
        const double step = fmax(ldexp(side, -2 * level), finest);
        for (int axis = 0; axis < 3; axis++)
            search.finest[axis] = step;
        search_box(&search, window);
        const Bounds *found = &search.found;
        double least = INFINITY;
        for (int axis = 0; axis < 3; axis++)
            if (box_side(window, axis) > 0)
                least = fmin(least, box_side(found, axis));
        if (step == finest || step < least / 100)
            break;
    }
    return any || search.tries > 0 ? search.found : box_empty();
}

static bool touches(const Shape *shape, const Bounds *box) {
    const Condition *condition = (const Condition *)shape;
    const Bounds found = search_window(condition->inside, box, condition->dx / 8, true);
    return !box_is_empty(&found);
}

Bounds shape_locate_condition(const Expression *inside, const Bounds *window) {
    return search_window(inside, window, 0, false);
}

static void release(Shape *shape) {
    free(shape);
}

Shape *shape_of_condition(const Expression *inside, const Grid *grid) {
    Condition *condition = memory_new(1, sizeof *condition);
    *condition = (Condition){.shape = {sample, find_surface, touches, release,
                                       .bounds = box_everywhere(), .slack = 1e-9 * grid->dx},
                             .inside = inside,
                             .dx = grid->dx};
    return &condition->shape;
}
